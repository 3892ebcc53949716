using System.Text.Json;

namespace Afp.Recognition.Matching.Acceptance;

/// <summary>An acceptance rule as JSON, in which each weight stands beside its feature's name.</summary>
internal static class RuleFile
{
    private const string ResourceName = "rule.json";
    private const string RawOnly = "rawOnly";
    private const string BothMaps = "bothMaps";

    public static AcceptanceRule ReadShipped()
    {
        using Stream stream = typeof(RuleFile).Assembly.GetManifestResourceStream(ResourceName)!;
        return Read(stream);
    }

    public static AcceptanceRule Read(Stream stream)
    {
        using JsonDocument document = JsonDocument.Parse(stream);
        JsonElement root = document.RootElement;
        return new AcceptanceRule(ReadTerms(root.GetProperty(RawOnly), Feature.RawOnly), ReadTerms(root.GetProperty(BothMaps), Feature.BothMaps));
    }

    public static void Write(Stream stream, AcceptanceRule rule)
    {
        using (var json = new Utf8JsonWriter(stream, new() { Indented = true, NewLine = "\n" }))
        {
            json.WriteStartObject();
            WriteTerms(json, RawOnly, rule.RawOnly);
            WriteTerms(json, BothMaps, rule.BothMaps);
            json.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    private static List<Term> ReadTerms(JsonElement weights, IReadOnlyList<Feature> features)
    {
        var terms = new List<Term>();
        foreach (Feature feature in features)
        {
            terms.Add(new Term(feature, weights.GetProperty(feature.Name).GetDouble()));
        }

        return terms;
    }

    private static void WriteTerms(Utf8JsonWriter json, string name, IReadOnlyList<Term> terms)
    {
        json.WriteStartObject(name);
        foreach (Term term in terms)
        {
            json.WriteNumber(term.Feature.Name, Math.Round(term.Weight, 2));
        }

        json.WriteEndObject();
    }
}
