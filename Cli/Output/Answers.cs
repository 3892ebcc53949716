namespace Afp.Cli.Output;

/// <summary>Shows the answers to queries: at once for programs, and in one table for people.</summary>
internal sealed class Answers(ResultWriter results)
{
    private readonly List<string[]> _rows = [];

    public void Add(QueryResult result)
    {
        Write(result);
        results.Fail(result.Error);
        results.Note(result.Matches.Count == 0 ? ExitCode.NoMatch : ExitCode.Done);
    }

    public void PrintTable() =>
        results.Show(new TextTable(["Recording", "Track", "Tags", "At", "Confidence", "Tempo", "Pitch"], 3, _rows).WithoutEmptyColumn("Tags"));

    private static Field[] Extras(Match? match) =>
        [("queryStart", match?.QueryStart.TotalSeconds), ("queryEnd", match?.QueryEnd.TotalSeconds), .. Field.Extras(match?.Track)];

    private static Field[] JsonFields(Match match) => [.. Field.Of(match), .. Extras(match)];

    private static Field[] CsvFields(QueryResult result, Match? match) => [("query", result.Query), .. Field.Of(match), ("error", result.Error), .. Extras(match)];

    private static string[] Row(string query, Match? match) =>
        match is null ? [query, "no match", "", "", "", "", ""] : [query, Wording.Name(match.Track), Wording.Tags(match.Track), .. Terminal.Details(match)];

    private void Write(QueryResult result)
    {
        if (results.IsJson)
        {
            results.Write(("query", result.Query), ("matches", result.Matches.Select(JsonFields)), ("error", result.Error));
        }
        else if (results.IsCsv)
        {
            // A query without a match still gets its row.
            results.WriteAll(result.Matches.DefaultIfEmpty().Select(match => CsvFields(result, match)));
        }
        else if (result.Error is null)
        {
            _rows.AddRange(result.Matches.DefaultIfEmpty().Select(match => Row(result.Query, match)));
        }
    }
}
