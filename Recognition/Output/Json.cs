using System.Buffers;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Afp.Recognition.Output;

/// <summary>Writes the values of <see cref="Field"/>s as JSON, on one line.</summary>
internal static class Json
{
    public static string Of(object? value)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var json = new Utf8JsonWriter(bytes, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
        {
            Write(json, value);
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    /// <summary>Measures always have a decimal point, so that typed readers see one type. A decimal is one that needs more digits.</summary>
    public static string Number(object value) => value switch
    {
        double number => (Math.Round(number, 6) + 0.0).ToString("0.0#####", CultureInfo.InvariantCulture),
        decimal number => number.ToString("0.0###########", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    private static void Write(Utf8JsonWriter json, object? value)
    {
        switch (value)
        {
            case null:
                json.WriteNullValue();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case bool flag:
                json.WriteBooleanValue(flag);
                break;
            case Field[] fields:
                WriteObject(json, fields);
                break;
            case IReadOnlyDictionary<string, string> tags:
                WriteObject(json, tags.Select(tag => new Field(tag.Key, tag.Value)));
                break;
            case IEnumerable<object> items:
                WriteArray(json, items);
                break;
            default:
                json.WriteRawValue(Number(value));
                break;
        }
    }

    private static void WriteObject(Utf8JsonWriter json, IEnumerable<Field> fields)
    {
        json.WriteStartObject();
        foreach (Field field in fields)
        {
            json.WritePropertyName(field.Name);
            Write(json, field.Value);
        }

        json.WriteEndObject();
    }

    private static void WriteArray(Utf8JsonWriter json, IEnumerable<object> items)
    {
        json.WriteStartArray();
        foreach (object item in items)
        {
            Write(json, item);
        }

        json.WriteEndArray();
    }
}
