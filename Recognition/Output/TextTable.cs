namespace Afp.Recognition.Output;

/// <summary>A table for people, for the terminal or a page. Its first <c>TextColumns</c> columns are text, and the rest numbers.</summary>
internal sealed record TextTable(IReadOnlyList<string> Headers, int TextColumns, IReadOnlyList<string[]> Rows)
{
    /// <summary>The same without a text column, if no row has anything in it.</summary>
    public TextTable WithoutEmptyColumn(string header)
    {
        int column = Headers.ToList().IndexOf(header);
        string[] Without(IEnumerable<string> cells) => [.. cells.Where((_, index) => index != column)];
        return column < 0 || Rows.Any(row => row[column].Length > 0) ? this : new(Without(Headers), TextColumns - 1, [.. Rows.Select(Without)]);
    }
}
