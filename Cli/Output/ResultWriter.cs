using System.Buffers;
using System.CommandLine;
using System.Globalization;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace Afp.Cli.Output;

/// <summary>Writes results for programs, as JSON lines or CSV in UTF-8. Each line is flushed at once.</summary>
internal sealed class ResultWriter
{
    private static readonly Option<bool> JsonOption = new("--json") { Description = "Print one JSON object a line." };
    private static readonly Option<bool> CsvOption = new("--csv") { Description = "Print CSV." };

    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");
    private static readonly StandardOutput Output = new();

    private bool _hasHeader;

    public ResultWriter(ParseResult given)
    {
        (IsJson, IsCsv) = (given.GetValue(JsonOption), given.GetValue(CsvOption));
        if (IsJson && IsCsv)
        {
            throw new UsageException("choose one of --json and --csv");
        }
    }

    public static Option[] Options => [JsonOption, CsvOption];

    public bool IsJson { get; }

    public bool IsCsv { get; }

    /// <summary>Then <see cref="Write"/> does nothing, and the command prints a table or a sentence.</summary>
    public bool IsForPeople => !IsJson && !IsCsv;

    /// <summary>Gives CSV its header even if no row follows.</summary>
    public void Begin(Field[] shape)
    {
        if (IsCsv && !_hasHeader)
        {
            _hasHeader = true;
            WriteCsv(shape.Select(field => field.Name));
        }
    }

    public void Write(params Field[] fields)
    {
        if (IsCsv)
        {
            Begin(fields);
            WriteCsv(fields.Select(field => Cell(field.Value)));
        }
        else if (IsJson)
        {
            using var line = new MemoryStream();
            using (var json = new Utf8JsonWriter(line, new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping }))
            {
                WriteJson(json, fields);
            }

            line.WriteByte((byte)'\n');
            line.WriteTo(Output);
        }
    }

    private static void WriteJson(Utf8JsonWriter json, object? value)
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
                json.WriteStartObject();
                foreach (Field field in fields)
                {
                    json.WritePropertyName(field.Name);
                    WriteJson(json, field.Value);
                }

                json.WriteEndObject();
                break;
            case IEnumerable<object> items:
                json.WriteStartArray();
                foreach (object item in items)
                {
                    WriteJson(json, item);
                }

                json.WriteEndArray();
                break;
            default:
                json.WriteRawValue(Number(value));
                break;
        }
    }

    // Measures always have a decimal point, so that typed readers see one type.
    private static string Number(object value) => value is double number
        ? (Math.Round(number, 6) + 0.0).ToString("0.0#####", CultureInfo.InvariantCulture)
        : Convert.ToString(value, CultureInfo.InvariantCulture)!;

    private static string Cell(object? value) => value switch
    {
        null => "",
        bool flag => flag ? "true" : "false",
        string text => Quoted(text),
        IEnumerable<string> texts => Quoted(string.Join("; ", texts)),
        _ => Number(value),
    };

    // A spreadsheet runs a cell that starts like a formula, quoted or not; an apostrophe keeps it text.
    private static string Quoted(string text)
    {
        text = text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', _, ..] ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    private static void WriteCsv(IEnumerable<string> cells) => Output.Write(Encoding.UTF8.GetBytes(string.Join(',', cells) + "\n"));
}
