using System.Text.Json;

namespace Afp.Recognition.Matching.Acceptance;

/// <summary>An acceptance rule as JSON, in which each weight stands beside its feature's name. A feature that is not named has no weight.</summary>
internal static class RuleFile
{
    public const string ForRawMap = "rule.json";

    /// <summary>Models of format 1 hold no rule, and share this one.</summary>
    public const string ForFormat1Models = "format-1-rule.json";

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
        var terms = new Dictionary<Basis, Term[]>();
        foreach (JsonProperty table in Members(document.RootElement))
        {
            if (!Basis.All.Any(basis => basis.Name == table.Name))
            {
                throw new InvalidDataException(table.Name);
            }

            Basis basis = Basis.All.First(basis => basis.Name == table.Name);
            terms[basis] = [.. Members(table.Value).Select(weight => ReadTerm(weight, basis))];
        }

        return new AcceptanceRule(terms);
    }

    public static byte[] ToJson(AcceptanceRule rule)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            foreach (Basis basis in Basis.All.Where(rule.Terms.ContainsKey))
            {
                WriteTerms(json, basis.Name, rule.Terms[basis]);
            }

            json.WriteEndObject();
        }

        bytes.WriteByte((byte)'\n');
        return bytes.ToArray();
    }

    private static JsonElement.ObjectEnumerator Members(JsonElement element) =>
        element.ValueKind == JsonValueKind.Object ? element.EnumerateObject() : throw new InvalidDataException();

    private static Term ReadTerm(JsonProperty weight, Basis basis)
    {
        Feature? feature = Feature.For(basis).FirstOrDefault(known => known.Name == weight.Name);
        if (feature is null || weight.Value.ValueKind != JsonValueKind.Number || !double.IsFinite(weight.Value.GetDouble()))
        {
            throw new InvalidDataException(weight.Name);
        }

        return new Term(feature, weight.Value.GetDouble());
    }

    private static void WriteTerms(Utf8JsonWriter json, string name, Term[] terms)
    {
        json.WriteStartObject(name);
        foreach (Term term in terms)
        {
            json.WriteNumber(term.Feature.Name, Math.Round(term.Weight, 3));
        }

        json.WriteEndObject();
    }
}
