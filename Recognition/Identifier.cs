using Afp.Audio;
using Afp.Dsp;
using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Recognition.Monitoring;

namespace Afp.Recognition;

/// <summary>Answers one query: a short one as a single window, a long one by following tracks through it.</summary>
internal sealed class Identifier(QueryEngine engine, int top)
{
    public async Task<IReadOnlyList<Match>> IdentifyAsync(IAudioSource source, CancellationToken cancellation)
    {
        FingerprintSettings settings = await engine.ReadSettingsAsync().ConfigureAwait(false);
        IAudioSource audio = engine.Prepare(source, settings);
        using var head = new Pooled<float>((QueryWindow.MostFrames * settings.Cqt.HopSamples) + 1);
        int count = audio.Fill(head.Span);
        if (count == head.Span.Length)
        {
            return await IdentifyLongAsync(new AudioWindows(audio, settings, head.Span), settings, cancellation).ConfigureAwait(false);
        }

        using QueryWindow window = QueryWindow.Of(head.Memory[..count], settings);
        return count == 0 ? [] : await engine.Catalog.ReadAsync(async snapshot =>
        {
            Matcher matcher = engine.MatcherFor(snapshot) with { Wanted = top };
            var accepted = new List<Finding>();
            foreach (Finding finding in await matcher.SearchAsync(window, top > 1 ? Effort.Layered : Effort.Full, cancellation).ConfigureAwait(false))
            {
                if (finding.LogOdds >= AcceptanceRule.Accepted)
                {
                    accepted.Add(await matcher.VerifierFor(window).PolishAsync(finding).ConfigureAwait(false));
                }
            }

            // Among tracks that are all sure, such as two edits of one song, the one that fits more of the query is first.
            var matches = new List<Match>();
            foreach (Finding finding in accepted.OrderByDescending(one => Math.Min(one.LogOdds, AcceptanceRule.Sure)).ThenByDescending(one => one.Score).ThenBy(one => one.Track.Id).Take(top))
            {
                matches.Add(QueryEngine.ToMatch(await engine.DescribeAsync(finding.Track).ConfigureAwait(false), finding.Alignment, finding.LogOdds, settings.Cqt));
            }

            return matches;
        }).ConfigureAwait(false);
    }

    private async Task<IReadOnlyList<Match>> IdentifyLongAsync(AudioWindows windows, FingerprintSettings settings, CancellationToken cancellation)
    {
        using var tracker = new Tracker(engine, TrackerPolicy.ForLongQuery with { Wanted = top + 1 });
        List<Sighting> best = [];
        void Keep(IEnumerable<Sighting> sightings) => best = [.. best.Concat(sightings)
            .OrderByDescending(one => Math.Min(one.LogOdds, 2 * AcceptanceRule.Sure)).ThenByDescending(one => one.Score).DistinctBy(one => one.Track.Id).Take(top)];

        int count = 0;
        for (; windows.Next(glances: false) is { } window; count++)
        {
            Keep(await tracker.AdvanceAsync(window, cancellation).ConfigureAwait(false));
        }

        Keep(tracker.Finish());

        // Every window is another chance of a false match.
        return [.. best.Where(one => one.LogOdds - Math.Log(count) >= AcceptanceRule.Accepted)
            .Select(one => QueryEngine.ToMatch(one.Track, one.Alignment, one.LogOdds - Math.Log(count), settings.Cqt))];
    }
}
