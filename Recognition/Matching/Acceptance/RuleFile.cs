using System.Text.Json;

namespace Afp.Recognition.Matching.Acceptance;

/// <summary>An acceptance rule as JSON, in which each weight stands beside its feature's name.</summary>
internal static class RuleFile
{
    private const string ResourceName = "rule.json";

    public static AcceptanceRule ReadShipped()
    {
        using Stream stream = typeof(RuleFile).Assembly.GetManifestResourceStream(ResourceName)!;
        return Read(stream);
    }

    public static AcceptanceRule Read(Stream stream)
    {
        using JsonDocument document = JsonDocument.Parse(stream);
        var terms = new Dictionary<Basis, Term[]>();
        foreach (Basis basis in Basis.All)
        {
            terms[basis] = ReadTerms(document.RootElement.GetProperty(basis.Name), basis);
        }

        return new AcceptanceRule(terms);
    }

    public static void Write(Stream stream, AcceptanceRule rule)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            foreach (Basis basis in Basis.All)
            {
                WriteTerms(json, basis.Name, rule.Terms[basis]);
            }

            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static Term[] ReadTerms(JsonElement weights, Basis basis) =>
        [.. Feature.For(basis).Select(feature => new Term(feature, weights.GetProperty(feature.Name).GetDouble()))];

    private static void WriteTerms(Utf8JsonWriter json, string name, Term[] terms)
    {
        json.WriteStartObject(name);
        foreach (Term term in terms)
        {
            json.WriteNumber(term.Feature.Name, Math.Round(term.Weight, 2));
        }

        json.WriteEndObject();
    }
}
