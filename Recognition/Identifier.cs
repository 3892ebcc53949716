using Afp.Dsp;
using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Searching;
using Afp.Recognition.Verification;

namespace Afp.Recognition;

/// <summary>Answers one query: a short one as a single window, and a long one through <see cref="LongQuery"/>.</summary>
internal sealed class Identifier(QueryEngine engine, Request request)
{
    /// <summary>Without a snapshot that was just taken, it takes one.</summary>
    public async Task<IReadOnlyList<Match>> IdentifyAsync(IAudioSource source, Snapshot? recent, CancellationToken cancellation)
    {
        recent ??= await engine.ReadSnapshotAsync(cancellation).ConfigureAwait(false);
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
        return await engine.Catalog.ReadAsync(snapshot => IdentifyShortAsync(window, snapshot, cancellation), recent, cancellation).ConfigureAwait(false);
    }

    private async Task<List<Match>> IdentifyShortAsync(QueryWindow window, Snapshot snapshot, CancellationToken cancellation)
    {
        // The best candidate's record travels with the peaks, so an easy query needs three round trips: manifest, pages and peaks.
        var descriptions = new Descriptions(engine, cancellation);
        Searcher searcher = await engine.SearcherForAsync(snapshot, request.Where, cancellation).ConfigureAwait(false);
        searcher = searcher with { WantedTracks = request.Top, SureLogOdds = request.SureLogOdds, OnBestCandidate = descriptions.ReadAhead };
        Verdict verdict = await searcher.SearchAsync(window, SearchPlan.For(request.Effort, request.Top), cancellation).ConfigureAwait(false);
        List<Accepted> accepted = await AcceptAsync(verdict, searcher.VerifierFor(window, cancellation), window).ConfigureAwait(false);

        CqtSettings cqt = window.Settings.Cqt;
        var matches = new List<Match>();
        foreach ((Finding finding, Heard heard) in Best(accepted, window))
        {
            Track track = await descriptions.OfAsync(finding.Track).ConfigureAwait(false);
            (long start, long end) = heard.Within(finding.Place, window.Frames);
            matches.Add(Units.ToMatch(track, finding.Alignment, finding.LogOdds, cqt).HeardIn(start, end, cqt));
        }

        return matches;
    }

    private async Task<List<Accepted>> AcceptAsync(Verdict verdict, Verifier verifier, QueryWindow window)
    {
        var accepted = new List<Accepted>();
        foreach (Finding finding in verdict.Findings.Where(finding => finding.LogOdds >= request.LeastLogOdds()))
        {
            VerifiedPlace refined = await verifier.RefineAsync(finding.Verified).ConfigureAwait(false);
            Heard heard = await verifier.HeardAsync(refined.Place).ConfigureAwait(false);

            // A momentary fit must not pass for a likely match. One who asks for unlikely matches may have it.
            bool misleads = finding.LogOdds > Thresholds.Likely && heard.IsMomentary(refined.Place, window.Frames, window.Settings.Cqt.FramesPerSecond());
            if (!misleads)
            {
                accepted.Add(new Accepted(finding with { Verified = refined }, heard));
            }
        }

        return accepted;
    }

    // Among tracks that are all sure, such as two edits of one song, the one that fits more of the query is first.
    private IEnumerable<Accepted> Best(List<Accepted> accepted, QueryWindow window)
    {
        double Standing(Accepted one)
        {
            double ceiling = Thresholds.Sure - (one.Heard.IsUnderHalfOf(window) ? Thresholds.PartialPenalty : 0);
            return Math.Min(one.Finding.LogOdds, ceiling);
        }

        return accepted
            .OrderByDescending(Standing)
            .ThenByDescending(one => one.Finding.Verified.Score)
            .ThenBy(one => one.Finding.Track.Id)
            .Take(request.Top);
    }

    private sealed record Accepted(Finding Finding, Heard Heard);
}
