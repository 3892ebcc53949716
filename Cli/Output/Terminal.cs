using Spectre.Console;

namespace Afp.Cli.Output;

/// <summary>Results for people, on standard output.</summary>
internal static class Terminal
{
    // Fitting a table to the terminal takes a second for every few thousand rows.
    private const int MostFittedRows = 500;
    private const int WidestPadding = 60;

    public static void Print(string line) => Console.Out.WriteLine(Messages.Plain(line));

    /// <summary>A line for programs. A file or a pipe gets it as it is, and a terminal gets nothing that it would obey.</summary>
    public static string SafeIfShown(string line) => Console.IsOutputRedirected ? line : Messages.Plain(line);

    public static string[] Details(Match match) =>
        [Wording.Clock(match.Offset), $"{Math.Floor(1000 * match.Confidence) / 1000:0.000}", $"{match.Tempo:0.000}", $"{match.Pitch:+0.00;-0.00;0.00}"];

    public static void Print(TextTable text)
    {
        if (text.Rows.Count > MostFittedRows)
        {
            PrintPlainly(text);
            return;
        }

        IAnsiConsole console = AnsiConsole.Create(new());

        // In a pipe or a file, a row stays on one line.
        console.Profile.Width = Console.IsOutputRedirected || console.Profile.Width < 20 ? 100_000 : console.Profile.Width;
        Table table = new Table().Border(TableBorder.Simple);
        foreach ((int index, string header) in text.Headers.Index())
        {
            table.AddColumn(new TableColumn(new Text(header, new Style(decoration: Decoration.Bold))) { Alignment = index < text.TextColumns ? Justify.Left : Justify.Right, NoWrap = index >= text.TextColumns || header == "Id" });
        }

        foreach (string[] row in text.Rows)
        {
            table.AddRow(row.Select(cell => new Text(Messages.Plain(cell))));
        }

        console.Write(table);
    }

    private static void PrintPlainly(TextTable text)
    {
        string[][] rows = [[.. text.Headers], .. text.Rows];
        int[] widths = [.. text.Headers.Select((_, column) => Math.Min(WidestPadding, rows.Max(row => row[column].Length)))];
        string Padded(string cell, int column) => column < text.TextColumns ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]);

        foreach (string[][] some in rows.Chunk(MostFittedRows))
        {
            Console.Out.WriteLine(string.Join(Environment.NewLine, some.Select(row => Messages.Plain(string.Join("   ", row.Select(Padded))))));
        }
    }
}
