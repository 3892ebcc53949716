using Afp.Audio;
using Afp.Common;
using Afp.Dsp;
using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Recognition;

/// <summary>Answers one query: a short one as a single window, and a long one through <see cref="LongQuery"/>.</summary>
internal sealed class Identifier(QueryEngine engine, Request request)
{
    // A sure track in a corner of the query ranks as one that is this much less sure.
    private const double CornerLogOdds = 3;

    /// <summary>Without a snapshot that was just taken, it takes one.</summary>
    public async Task<IReadOnlyList<Match>> IdentifyAsync(IAudioSource source, Snapshot? recent, CancellationToken cancellation)
    {
        Waiting.EndsWith(cancellation);
        recent ??= await engine.ReadSnapshotAsync().ConfigureAwait(false);
        FingerprintSettings settings = recent.Manifest.Settings;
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
            return await new LongQuery(engine, request, settings).IdentifyAsync(head.Memory, audio, cancellation).ConfigureAwait(false);
        }

        using QueryWindow window = QueryWindow.Of(head.Memory[..count], settings);
        return await engine.Catalog.ReadAsync(snapshot => IdentifyShortAsync(window, snapshot, cancellation), recent).ConfigureAwait(false);
    }

    private async Task<List<Match>> IdentifyShortAsync(QueryWindow window, Snapshot snapshot, CancellationToken cancellation)
    {
        // The favourite's record then travels with the peaks, so an easy query needs three round trips: manifest, pages and peaks.
        var descriptions = new Descriptions(engine);
        Matcher matcher = await engine.MatcherForAsync(snapshot, request.Where).ConfigureAwait(false);
        matcher = matcher with { Wanted = request.Top, SureLogOdds = request.SureLogOdds, OnFavourite = descriptions.ReadAhead };

        SearchPlan plan = SearchPlan.For(request.Effort);
        IReadOnlyList<Finding> findings = await matcher.SearchAsync(window, request.Top > 1 ? plan.Layered() : plan, cancellation).ConfigureAwait(false);
        var accepted = new List<Accepted>();
        foreach (Finding finding in findings.Where(finding => finding.LogOdds >= request.LeastLogOdds()))
        {
            Finding polished = await matcher.PolishAsync(finding, window).ConfigureAwait(false);
            Heard heard = await matcher.HeardAsync(polished.Place, window).ConfigureAwait(false);

            // A fluke must not pass for a likely match, but may be given as a guess to one who asks for guesses.
            bool misleads = finding.LogOdds > 0 && heard.IsFluke(polished.Place, window.Frames, matcher.Cqt.FramesPerSecond());
            if (!misleads)
            {
                accepted.Add(new Accepted(polished, heard));
            }
        }

        var matches = new List<Match>();
        foreach ((Finding finding, Heard heard) in Best(accepted, window))
        {
            Track track = await descriptions.OfAsync(finding.Track).ConfigureAwait(false);
            (long start, long end) = heard.Within(finding.Place, window.Frames);
            matches.Add(Units.ToMatch(track, finding.Alignment, finding.LogOdds, matcher.Cqt).HeardIn(start, end, matcher.Cqt));
        }

        return matches;
    }

    // Among tracks that are all sure, such as two edits of one song, the one that fits more of the query is first.
    private IEnumerable<Accepted> Best(List<Accepted> accepted, QueryWindow window)
    {
        double Standing(Accepted one)
        {
            double ceiling = AcceptanceRule.Sure - (one.Heard.IsCornerOf(window) ? CornerLogOdds : 0);
            return Math.Min(one.Finding.LogOdds, ceiling);
        }

        return accepted.OrderByDescending(Standing).ThenByDescending(one => one.Finding.Score).ThenBy(one => one.Finding.Track.Id).Take(request.Top);
    }

    private sealed record Accepted(Finding Finding, Heard Heard);
}
