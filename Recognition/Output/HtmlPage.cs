using System.Net;

namespace Afp.Recognition.Output;

/// <summary>Builds one self-contained page. All text is escaped.</summary>
internal sealed class HtmlPage(string title)
{
    private const string Style = """
        body { font: 16px/1.5 Georgia, "DejaVu Serif", serif; color: #1a1a1a; max-width: 1080px; margin: 2em auto; padding: 0 1em; }
        h1, h2, table { font-family: system-ui, "DejaVu Sans", sans-serif; }
        h2 { margin-top: 2em; font-size: 1.25em; }
        .scroll { overflow-x: auto; }
        table { border-collapse: collapse; font-size: 13px; border-block: 2px solid; font-variant-numeric: tabular-nums; width: 100%; }
        th { border-bottom: 1px solid; }
        th, td { padding: 2px 8px; text-align: right; white-space: nowrap; }
        .text { text-align: left; }
        tr.group td { border-top: 1px solid #ccc; }
        figure { margin: 1em 0; break-inside: avoid; }
        figure.half { display: inline-block; vertical-align: top; width: min(100%, 520px); margin-right: 12px; }
        img { width: 100%; }
        figcaption { font-size: 14px; overflow-wrap: anywhere; }
        svg { font: 12px system-ui, "DejaVu Sans", sans-serif; }
        line { stroke: #ccc; }
        rect { stroke: #fff; }
        .tick { fill: #666; }
        """;

    private readonly StringBuilder _body = new();
    private int _figures;

    public void Heading(string text) => _body.Append("<h2>").Append(Escape(text)).Append("</h2>\n");

    public void Paragraph(string text) => _body.Append("<p>").Append(Escape(text)).Append("</p>\n");

    public void Picture(byte[] png, string caption, bool wide)
    {
        string image = $"""<img alt="{Escape(caption)}" src="data:image/png;base64,{Convert.ToBase64String(png)}">""";
        _body.Append(null, $"""<figure class="{(wide ? "wide" : "half")}">{image}<figcaption><b>Figure {++_figures}.</b> {Escape(caption)}</figcaption></figure>""");
    }

    /// <summary>The text in <paramref name="svg"/> must be escaped already.</summary>
    public void Drawing(string svg, string caption) => _body.Append(null, $"<figure><figcaption>{Escape(caption)}</figcaption>{svg}</figure>\n");

    public void Table(TextTable table)
    {
        string Cells(string tag, IReadOnlyList<string> cells) => string.Concat(cells.Select((cell, i) => $"<{tag}{(i < table.TextColumns ? " class=\"text\"" : "")}>{Escape(cell)}</{tag}>"));
        _body.Append(null, $"<div class=\"scroll\"><table><tr>{Cells("th", table.Headers)}</tr>\n");
        foreach ((int index, string[] row) in table.Rows.Index())
        {
            _body.Append(null, $"<tr{(index > 0 && row[0] != table.Rows[index - 1][0] ? " class=\"group\"" : "")}>{Cells("td", row)}</tr>\n");
        }

        _body.Append("</table></div>\n");
    }

    public byte[] ToBytes() => Encoding.UTF8.GetBytes($"""
        <!doctype html>
        <html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{Escape(title)}</title><link rel="icon" href="data:,"><style>{Style}</style></head>
        <body><h1>{Escape(title)}</h1>
        {_body}</body></html>
        """);

    private static string Escape(string text) => WebUtility.HtmlEncode(text);
}
