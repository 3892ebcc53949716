using CsvHelper;

namespace Afp.Audio.Lists;

/// <summary>Reads a CSV of files and their tags. Every cell is text, so leading zeros stay.</summary>
internal static class TrackTable
{
    private const string PathColumn = "path";
    private const int LargestMegabytes = 256;
    private const int MostRowsAboveHeader = 100;

    private static readonly char[] Delimiters = [',', ';', '\t', '|'];

    public static bool HasTableExtension(string path) => Path.GetExtension(path).ToUpperInvariant() is ".CSV" or ".TSV";

    /// <summary>A row that cannot be used is an entry with an error, under the table's own path.</summary>
    public static List<InputFile> Read(string path)
    {
        byte[] bytes = TextFile.Read(path, "table", LargestMegabytes);
        Encoding encoding = Charsets.EncodingOf(bytes);
        byte[] text = encoding == Encoding.UTF8 ? bytes : Encoding.Convert(encoding, Encoding.UTF8, bytes);
        if (text.AsSpan().StartsWith("PK\u0003\u0004"u8) || text.Contains((byte)0))
        {
            throw new InvalidDataException("the table is not text; save it as CSV in UTF-8");
        }

        Layout layout = FindLayout(text);
        string[] names = NamesOf(layout.Header);
        IEnumerable<Row> rows = RowsOf(text, layout.Delimiter).Where(row => row.Line > layout.Header.Line && !row.Cells.SequenceEqual(layout.Header.Cells));
        return [.. rows.Select(row => EntryOf(row, names, path, encoding))];
    }

    /// <summary>The header is the first row with a path column, under the delimiter that gives it the most columns.</summary>
    private static Layout FindLayout(byte[] text)
    {
        Layout[] layouts =
        [
            .. from delimiter in Delimiters
               from header in RowsOf(text, delimiter).Take(MostRowsAboveHeader + 1).Where(IsHeader).Take(1)
               orderby header.Cells.Length descending
               select new Layout(delimiter, header),
        ];
        if (layouts.Length == 0)
        {
            throw new InvalidDataException($"the table has no header with a '{PathColumn}' column");
        }

        // A header of one column shows no delimiter, but one that splits a path is not it.
        bool SplitsNothing(Layout layout) => RowsOf(text, layout.Delimiter).All(row => row.Line <= layout.Header.Line || row.Cells.Length == 1);
        return layouts[0].Header.Cells.Length > 1 ? layouts[0] : Array.Find(layouts, SplitsNothing) ?? layouts[0];
    }

    private static bool IsHeader(Row row) => row.Cells.Contains(PathColumn, StringComparer.OrdinalIgnoreCase);

    private static string[] NamesOf(Row header)
    {
        try
        {
            string[] names = Array.ConvertAll(header.Cells, cell => cell.Length == 0 ? cell : TagSets.CheckName(cell.ReplaceLineEndings(" ")));
            string? repeated = names.Where(name => name.Length > 0).CountBy(name => name).FirstOrDefault(name => name.Value > 1).Key;
            return repeated is null ? names : throw new UsageException($"two columns are named '{repeated}'");
        }
        catch (UsageException failure)
        {
            throw new InvalidDataException($"line {header.Line}: {failure.Message}");
        }
    }

    private static InputFile EntryOf(Row row, string[] names, string tablePath, Encoding encoding)
    {
        try
        {
            Dictionary<string, string> cells = NamedCells(row, names);
            cells = OwnListing.IsHeader(names) ? OwnListing.Restore(cells) : cells;
            if (!cells.Remove(PathColumn, out string? entry))
            {
                throw new UsageException("the path is empty");
            }

            return new InputFile(PathList.Locate(entry, tablePath, encoding)) { Tags = TagSets.Given(cells) };
        }
        catch (UsageException failure)
        {
            return new InputFile(tablePath, $"line {row.Line}: {failure.Message}");
        }
    }

    private static Dictionary<string, string> NamedCells(Row row, string[] names)
    {
        if (row.HasBrokenQuotes)
        {
            throw new UsageException("a cell's opening quote is not closed at its end");
        }

        var cells = new Dictionary<string, string>();
        foreach ((int column, string cell) in row.Cells.Index().Where(cell => cell.Item.Length > 0))
        {
            if (column >= names.Length || names[column].Length == 0)
            {
                throw new UsageException($"column {column + 1} has a value, but no name in the header; a cell that holds the delimiter needs quotes");
            }

            cells[names[column]] = cell;
        }

        return cells;
    }

    /// <summary>The rows that are not empty, each without its empty last cells.</summary>
    private static IEnumerable<Row> RowsOf(byte[] text, char delimiter)
    {
        long brokenLine = 0;
        var dialect = new CsvReaderOptions
        {
            Separator = delimiter,
            HasHeader = false,
            TrimWhitespace = true,
            TrackLineNumbers = true,

            // A quote inside a plain cell, as in 12" Mix, is only text.
            OnMalformedRecord = record => brokenLine = record.Reason == CsvMalformedReason.StrayQuote ? brokenLine : record.LineNumber,
        };
        using var reader = CsvReader.Create(text, dialect);
        while (reader.Read())
        {
            string[] cells = Array.ConvertAll(reader.Current.ToArray(), TextOf);
            int count = Array.FindLastIndex(cells, cell => cell.Length > 0) + 1;
            if (count > 0)
            {
                yield return new Row(reader.LineNumber, cells[..count], HasBrokenQuotes: brokenLine == reader.LineNumber);
            }
        }
    }

    // ="007" is how exports keep a spreadsheet from dropping zeros.
    private static string TextOf(string cell)
    {
        string text = TextFile.Clean(cell).ReplaceLineEndings("\n");
        return text is ['=', '"', .. string digits, '"'] && digits.All(char.IsAsciiDigit) ? digits : text;
    }

    private sealed record Row(long Line, string[] Cells, bool HasBrokenQuotes);

    private sealed record Layout(char Delimiter, Row Header);
}
