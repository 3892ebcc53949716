using System.Net;

namespace Afp.Broadcast.Reports;

/// <summary>Something on a timeline. Bars of one kind have one colour.</summary>
internal sealed record Bar(TimeSpan Start, TimeSpan Length, string Label, string Kind)
{
    public TimeSpan End => Start + Length;
}

/// <summary>One row of a timeline, which shows at least the time from <paramref name="From"/> to <paramref name="To"/>.</summary>
internal sealed record Lane(string Name, TimeSpan From, TimeSpan To, IReadOnlyList<Bar> Bars)
{
    private const int MostTicks = 10;
    private const int BarPixels = 26;
    private const double NarrowestShare = 0.003;

    private static readonly int[] TickSeconds = [5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 10800];

    /// <summary>Its sizes are shares of the width, so that it fits any page and its text is never stretched.</summary>
    public string ToSvg()
    {
        double seconds = Math.Max(1, (To - From).TotalSeconds);
        double step = TickSeconds.Select(tick => (double)tick).FirstOrDefault(tick => seconds / tick <= MostTicks, 3600 * Math.Ceiling(seconds / 3600 / MostTicks));
        double first = Math.Floor(From.TotalSeconds / step) * step;
        int ticks = Math.Max(1, (int)Math.Ceiling((To.TotalSeconds - first) / step));
        string Share(double span) => $"{100 * span / (ticks * step):0.###}%";

        var svg = new StringBuilder($"""<svg role="img" aria-label="{WebUtility.HtmlEncode(Name)}" width="100%" height="{BarPixels + 22}">""");
        for (int tick = 0; tick < ticks; tick++)
        {
            string x = Share(tick * step);
            string time = Clock(first + (tick * step), withSeconds: step < 60);
            svg.Append(null, $"""<line x1="{x}" x2="{x}" y2="{BarPixels + 18}"/><text class="tick" x="{x}" dx="3" y="{BarPixels + 16}">{time}</text>""");
        }

        foreach (Bar bar in Bars)
        {
            string label = WebUtility.HtmlEncode(bar.Label);
            string tip = $"{label}, {Clock(bar.Start.TotalSeconds, withSeconds: true)} to {Clock(bar.End.TotalSeconds, withSeconds: true)}";
            string width = Share(Math.Max(bar.Length.TotalSeconds, ticks * step * NarrowestShare));
            svg.Append(null, $"""<svg x="{Share(bar.Start.TotalSeconds - first)}" width="{width}" height="{BarPixels}">""");
            svg.Append(null, $"""<title>{tip}</title><rect width="100%" height="100%" fill="hsl({HueOf(bar.Kind)} 60% 68%)"/><text x="4" y="17">{label}</text></svg>""");
        }

        return svg.Append("</svg>").ToString();
    }

    private static string Clock(double seconds, bool withSeconds) =>
        $"{(long)seconds / 3600:00}:{(long)seconds / 60 % 60:00}{(withSeconds ? $":{(long)seconds % 60:00}" : "")}";

    private static int HueOf(string kind) => kind.Aggregate(0, (hue, letter) => (137 * (hue + letter)) % 359);
}
