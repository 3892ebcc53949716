namespace Afp.Cli.Output;

/// <summary>How <c>duplicates</c> and <c>compare</c> both show what a pair shares.</summary>
internal static class Pairs
{
    public static string[] Headers => ["In the first", "In the second", "Tempo", "Pitch"];

    public static Field[] Shares(Duplicate? pair) => [("firstShare", pair?.FirstShare), ("secondShare", pair?.SecondShare)];

    public static Field[] Fields(SharedSpan? span) =>
    [
        ("firstStart", span?.FirstStart.TotalSeconds), ("firstEnd", span?.FirstEnd.TotalSeconds),
        ("secondStart", span?.SecondStart.TotalSeconds), ("secondEnd", span?.SecondEnd.TotalSeconds),
        ("tempo", span?.Tempo), ("pitch", span?.Pitch),
    ];

    public static string[] Cells(SharedSpan span) =>
    [
        $"{Wording.Clock(span.FirstStart)}–{Wording.Clock(span.FirstEnd)}",
        $"{Wording.Clock(span.SecondStart)}–{Wording.Clock(span.SecondEnd)}",
        $"{span.Tempo:0.000}",
        $"{span.Pitch:+0.00;-0.00;0.00}",
    ];
}
