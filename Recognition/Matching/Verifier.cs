using Afp.Fingerprint;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>Scores nominated places with all of the track's peaks, and judges the best few.</summary>
internal sealed class Verifier(PeakCache peaks, QueryWindow window, double catalogHours)
{
    // Leaves room for the offset and the tempo to be refined.
    private const int SpareFrames = 48;

    // How far the ends of a query may drift at a tempo that is only nearly right.
    private const double CoarseDriftFrames = 3;
    private const double FineDriftFrames = 0.75;

    private readonly PeakScorer _scorer = new();

    private int Centre => window.Frames / 2;

    public static TrackSpan SpanOf(TrackRef track, Alignment alignment, int queryFrames) =>
        new(track, (int)alignment.Offset - SpareFrames, (int)alignment.ReferenceFrame(queryFrames) + SpareFrames);

    /// <summary>The best place in each of the <paramref name="finalists"/> best tracks.</summary>
    public async Task<List<Finding>> VerifyAsync(List<Nomination> nominations, int finalists)
    {
        Alignment[] starts = [.. nominations.Select(place => new Alignment(place.CentreFrame - Math.Round(Centre * place.Guess.Tempo), place.Guess.Tempo, place.Guess.HalfBins))];
        PeakStretch[] stretches = await peaks.ReadAsync([.. nominations.Select((place, i) => SpanOf(place.Track, starts[i], window.Frames))]).ConfigureAwait(false);
        var scored = new (int Index, Alignment Alignment, float Score)[starts.Length];
        for (int i = 0; i < starts.Length; i++)
        {
            double slack = nominations[i].Guess.TempoSlack;
            stretches[i].Decode(_scorer.Peaks);
            (Alignment alignment, float score) = Search(starts[i], slack, CoarseDriftFrames, slack > 0.01 ? 16 : 8);
            scored[i] = (i, alignment, score);
        }

        return [.. scored.OrderByDescending(place => place.Score).DistinctBy(place => nominations[place.Index].Track.Id).Take(finalists).Select(place =>
        {
            stretches[place.Index].Decode(_scorer.Peaks);
            double slack = nominations[place.Index].Guess.TempoSlack > 0 ? CoarseDriftFrames / Math.Max(Centre, 100) : 0;
            return Judge(nominations[place.Index].Track, Search(place.Alignment, slack, FineDriftFrames, 8).Alignment);
        })];
    }

    /// <summary>Judges known places again, allowing for a little drift in offset and in a changed tempo.</summary>
    public async Task<List<Finding>> RecheckAsync(IReadOnlyList<(TrackRef Track, Alignment Alignment)> places)
    {
        PeakStretch[] stretches = await peaks.ReadAsync([.. places.Select(place => SpanOf(place.Track, place.Alignment, window.Frames))]).ConfigureAwait(false);
        return [.. places.Select((place, i) =>
        {
            stretches[i].Decode(_scorer.Peaks);
            return Judge(place.Track, Search(place.Alignment, place.Alignment.Tempo == 1 ? 0 : 0.003, FineDriftFrames, 8).Alignment);
        })];
    }

    /// <summary>Settles the tempo and pitch of a match. The cascade stops at the first guess that is good enough, which may be a near one.</summary>
    public async Task<Finding> PolishAsync(Finding finding)
    {
        const double NearTempo = 0.02, ClearGain = 1.04;
        (await peaks.ReadAsync([SpanOf(finding.Track, finding.Alignment, window.Frames)]).ConfigureAwait(false))[0].Decode(_scorer.Peaks);
        (Alignment Alignment, float Score) best = Search(finding.Alignment, 0, FineDriftFrames, 8, raw: true);
        for (bool improved = true; improved;)
        {
            (Alignment Alignment, float Score) before = best;
            best = Better(best, Search(best.Alignment, NearTempo, 2 * FineDriftFrames, 8, raw: true));

            // Trying a neighbouring pitch costs a second CQT, which a query at its own tempo is spared.
            foreach (int step in best.Alignment.IsUnchanged ? [] : (int[])[-1, 1])
            {
                best = Better(best, Search(before.Alignment with { HalfBins = before.Alignment.HalfBins + step }, NearTempo, 2 * FineDriftFrames, 8, raw: true));
            }

            improved = best != before;
        }

        // A short or sustained query fits nearby tempos about as well; then no change is the likelier answer.
        if (Math.Abs(best.Alignment.Tempo - 1) < 2 * NearTempo && Search(best.Alignment.AtTempo(1, Centre), 0, FineDriftFrames, 8, raw: true) is var plain && ClearGain * plain.Score >= best.Score)
        {
            best = plain;
        }

        Alignment settled = Search(best.Alignment, best.Alignment.Tempo == 1 ? 0 : 0.003, FineDriftFrames / 3, 8, raw: true).Alignment;
        return finding with { Alignment = _scorer.BetweenFrames(window.View(settled.Grid).RawMap, settled), Score = best.Score };

        static (Alignment, float) Better((Alignment, float Score) known, (Alignment, float Score) other) => other.Score > ClearGain * Math.Max(known.Score, 1) ? other : known;
    }

    private (Alignment Alignment, float Score) Search(Alignment start, double tempoSlack, double driftFrames, int reachFrames, bool raw = false)
    {
        ScoreMap map = raw ? window.View(start.Grid).RawMap : window.View(start.Grid).BestMap;
        (Alignment Alignment, float Score) best = _scorer.BestOffset(map, start, reachFrames);
        int steps = (int)Math.Round(tempoSlack * Centre / driftFrames);
        for (int step = -steps; step <= steps; step++)
        {
            if (step != 0 && _scorer.BestOffset(map, start.AtTempo(start.Tempo * (1 + (step * driftFrames / Centre)), Centre), reachFrames) is var other && other.Score > best.Score)
            {
                best = other;
            }
        }

        return best;
    }

    private Finding Judge(TrackRef track, Alignment alignment)
    {
        QueryView view = window.View(alignment.Grid);
        double overlap = Math.Min(window.Frames, alignment.QueryFrame(track.Frames)) - Math.Max(0, alignment.QueryFrame(0));

        // The denoiser undoes a room's delay, so the raw map may fit best a frame or two later.
        Alignment onRaw = view.LearnedMap is not null && _scorer.BestOffset(view.RawMap, alignment, 8).Alignment is var moved && Math.Abs(moved.Offset - alignment.Offset) < 3 ? moved : alignment;
        var seen = new Observation(
            _scorer.Measure(view.RawMap, onRaw), view.LearnedMap is null ? null : _scorer.Measure(view.LearnedMap, alignment), view.Clarity, overlap, !alignment.IsUnchanged);
        return new Finding(track, alignment, seen.Raw.Score, AcceptanceRule.LogOdds(seen, catalogHours), seen);
    }
}
