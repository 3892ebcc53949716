using Afp.Audio;
using Afp.Dsp;
using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Recognition.Matching.Acceptance;
using Afp.Recognition.Monitoring;

namespace Afp.Recognition;

/// <summary>Answers one query: a short one as a single window, a long one by following tracks through it.</summary>
internal sealed class Identifier(QueryEngine engine, int top)
{
    public async Task<IReadOnlyList<Match>> IdentifyAsync(IAudioSource source, CancellationToken cancellation)
    {
        FingerprintSettings settings = await engine.ReadSettingsAsync().ConfigureAwait(false);
        IAudioSource audio = engine.Prepare(source, settings);

        // One sample more than a window holds tells a long query from a short one.
        using var head = new Pooled<float>((QueryWindow.MostFrames * settings.Cqt.HopSamples) + 1);
        int count = audio.Fill(head.Span);
        if (count == 0)
        {
            return [];
        }

        if (count == head.Span.Length)
        {
            return await IdentifyLongAsync(new AudioWindows(audio, settings, head.Span), settings.Cqt, cancellation).ConfigureAwait(false);
        }

        using QueryWindow window = QueryWindow.Of(head.Memory[..count], settings);
        return await engine.Catalog.ReadAsync(snapshot =>
        {
            Matcher matcher = engine.MatcherFor(snapshot) with { Wanted = top };
            return IdentifyShortAsync(window, matcher, cancellation);
        }).ConfigureAwait(false);
    }

    private async Task<List<Match>> IdentifyShortAsync(QueryWindow window, Matcher matcher, CancellationToken cancellation)
    {
        SearchPlan plan = top > 1 ? SearchPlan.Layered : SearchPlan.Full;
        IReadOnlyList<Finding> findings = await matcher.SearchAsync(window, plan, cancellation).ConfigureAwait(false);
        var accepted = new List<Finding>();
        foreach (Finding finding in findings.Where(finding => finding.IsAccepted))
        {
            accepted.Add(await matcher.PolishAsync(finding, window).ConfigureAwait(false));
        }

        var matches = new List<Match>();
        foreach (Finding finding in Best(accepted))
        {
            Track track = await engine.DescribeAsync(finding.Track).ConfigureAwait(false);
            matches.Add(Units.ToMatch(track, finding.Alignment, finding.LogOdds, matcher.Cqt));
        }

        return matches;
    }

    private async Task<List<Match>> IdentifyLongAsync(AudioWindows windows, CqtSettings cqt, CancellationToken cancellation)
    {
        using var tracker = new Tracker(engine, TrackerPolicy.ForLongQuery with { Wanted = top + 1 });
        List<Sighting> best = [];
        int windowCount = 0;
        while (windows.Next(glances: false) is { } window)
        {
            List<Sighting> ended = await tracker.AdvanceAsync(window, cancellation).ConfigureAwait(false);
            best = Best([.. best, .. ended]);
            windowCount++;
        }

        var matches = new List<Match>();
        foreach (Sighting sighting in Best([.. best, .. tracker.Finish()]))
        {
            // Every window is another chance of a false match.
            double logOdds = sighting.LogOdds - Math.Log(windowCount);
            if (logOdds >= AcceptanceRule.Accepted)
            {
                matches.Add(Units.ToMatch(sighting.Track, sighting.Alignment, logOdds, cqt));
            }
        }

        return matches;
    }

    // Among tracks that are all sure, such as two edits of one song, the one that fits more of the query is first.
    private IEnumerable<Finding> Best(List<Finding> findings) => findings
        .OrderByDescending(finding => Math.Min(finding.LogOdds, AcceptanceRule.Sure))
        .ThenByDescending(finding => finding.Score)
        .ThenBy(finding => finding.Track.Id)
        .Take(top);

    // The same, with a higher bar for being sure, since the number of windows is yet to be taken off.
    private List<Sighting> Best(List<Sighting> sightings) =>
    [
        .. sightings
            .OrderByDescending(sighting => Math.Min(sighting.LogOdds, 2 * AcceptanceRule.Sure))
            .ThenByDescending(sighting => sighting.Score)
            .DistinctBy(sighting => sighting.Track.Id)
            .Take(top),
    ];
}
