using System.Text.Json;

namespace Afp.Recognition.Judging;

/// <summary>
/// An acceptance rule as JSON, in which each weight stands beside its feature's name. A feature that is not named has
/// no weight. A unit is a list: its weight, then its inputs in the order of those names.
/// </summary>
internal static class RuleFile
{
    public const string ForRawMap = "rule.json";

    /// <summary>Models of format 1 hold no rule, and share this one.</summary>
    public const string ForFormat1Models = "format-1-rule.json";

    private const string UnitsName = "units";
    private const int Decimals = 4;

    public static AcceptanceRule ReadShipped(string name)
    {
        using Stream stream = typeof(RuleFile).Assembly.GetManifestResourceStream(name)!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return Parse(bytes);
    }

    /// <exception cref="JsonException">It is no JSON.</exception>
    /// <exception cref="InvalidDataException">It is no rule, or names what this version does not know.</exception>
    public static AcceptanceRule Parse(byte[] json)
    {
        using JsonDocument document = JsonDocument.Parse(json);
        var formulas = new Dictionary<Basis, Formula>();
        foreach (JsonProperty table in Members(document.RootElement))
        {
            if (!Basis.All.Any(basis => basis.Name == table.Name))
            {
                throw new InvalidDataException(table.Name);
            }

            Basis basis = Basis.All.First(basis => basis.Name == table.Name);
            formulas[basis] = ReadFormula(table.Value, [.. Feature.For(basis)]);
        }

        return new AcceptanceRule(formulas);
    }

    public static byte[] ToJson(AcceptanceRule rule)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            foreach (Basis basis in Basis.All.Where(rule.Formulas.ContainsKey))
            {
                WriteFormula(json, basis.Name, rule.Formulas[basis]);
            }

            json.WriteEndObject();
        }

        bytes.WriteByte((byte)'\n');
        return bytes.ToArray();
    }

    private static Formula ReadFormula(JsonElement table, Feature[] known)
    {
        Term[] terms = [.. Members(table).Where(member => member.Name != UnitsName).Select(weight => ReadTerm(weight, known))];
        if (terms.Length > known.Length)
        {
            throw new InvalidDataException();
        }

        return new Formula(terms, table.TryGetProperty(UnitsName, out JsonElement units) ? [.. Items(units).Select(unit => ReadUnit(unit, terms.Length))] : []);
    }

    private static Term ReadTerm(JsonProperty weight, Feature[] known) =>
        new(Array.Find(known, feature => feature.Name == weight.Name) ?? throw new InvalidDataException(weight.Name), Number(weight.Value));

    private static Unit ReadUnit(JsonElement unit, int inputs)
    {
        double[] numbers = [.. Items(unit).Select(Number)];
        return numbers.Length == 1 + inputs ? new Unit(numbers[0], numbers[1..]) : throw new InvalidDataException(UnitsName);
    }

    private static JsonElement.ObjectEnumerator Members(JsonElement element) =>
        element.ValueKind == JsonValueKind.Object ? element.EnumerateObject() : throw new InvalidDataException();

    private static JsonElement.ArrayEnumerator Items(JsonElement element) =>
        element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : throw new InvalidDataException();

    private static double Number(JsonElement element) =>
        element.ValueKind == JsonValueKind.Number && element.TryGetDouble(out double number) && double.IsFinite(number) ? number : throw new InvalidDataException();

    private static void WriteFormula(Utf8JsonWriter json, string name, Formula formula)
    {
        json.WriteStartObject(name);
        foreach (Term term in formula.Terms)
        {
            json.WriteNumber(term.Feature.Name, Math.Round(term.Weight, Decimals));
        }

        json.WriteStartArray(UnitsName);
        foreach (Unit unit in formula.Units)
        {
            // A line for each unit, where the writer would take one for each number.
            IEnumerable<string> numbers = unit.Inputs.Prepend(unit.Weight).Select(number => FormattableString.Invariant($"{Math.Round(number, Decimals)}"));
            json.WriteRawValue($"\n      [{string.Join(", ", numbers)}]");
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
