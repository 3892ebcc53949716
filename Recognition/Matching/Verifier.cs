using Afp.Fingerprint;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>Scores nominated places with all of the track's peaks, and judges the best few.</summary>
internal sealed class Verifier(PeakCache peaks, QueryWindow window, double catalogHours)
{
    // The denoiser undoes a room's delay, so the two maps may fit best a little apart: by less than this.
    private const int RoomDelayFrames = 3;

    // In a shorter query, one coarse step of tempo would be too wide to refine.
    private const int LeastHalfLengthFrames = 100;

    private readonly PeakScorer _scorer = new();

    /// <summary>The best place in each of the <paramref name="finalists"/> best tracks.</summary>
    public async Task<List<Finding>> VerifyAsync(List<Nomination> nominations, int finalists)
    {
        if (nominations is [{ Pieces: not null }, ..])
        {
            return await JudgePiecedAsync([.. nominations.Select(PlaceOf)]).ConfigureAwait(false);
        }

        Entrant[] entrants = await EnterAsync(nominations).ConfigureAwait(false);
        IEnumerable<Entrant> best = entrants.OrderByDescending(entrant => entrant.Coarse.Score).DistinctBy(entrant => entrant.Peaks.Span.Track.Id);
        return [.. best.Take(finalists).Select(entrant => RefineAndJudge(entrant.Peaks, entrant.Coarse.Alignment, FineLeeway(entrant.Guess)))];
    }

    /// <summary>Every nominated place, roughly aligned and scored, but not judged.</summary>
    public async Task<List<(Place Place, float Score)>> AlignAsync(List<Nomination> nominations)
    {
        Entrant[] entrants = await EnterAsync(nominations).ConfigureAwait(false);
        return [.. entrants.Select(entrant => (new Place(entrant.Peaks.Span.Track, entrant.Coarse.Alignment), entrant.Coarse.Score))];
    }

    /// <summary>Judges known places again, allowing for a little drift in offset and in a changed tempo.</summary>
    public async Task<List<Finding>> RecheckAsync(IReadOnlyList<Place> places)
    {
        PeakStretch[] stretches = await ReadPeaksAsync(places).ConfigureAwait(false);
        return [.. places.Zip(stretches, (place, stretch) => RefineAndJudge(stretch, place.Alignment, Leeway.Around(place.Alignment)))];
    }

    private static Leeway CoarseLeeway(Nomination nomination) => new(nomination.Guess.TempoSlack, Leeway.CoarseStepFrames, nomination.ReachFrames);

    // The coarse search leaves a tempo unsure by one of its steps.
    private Leeway FineLeeway(Guess guess)
    {
        double coarseStep = Leeway.CoarseStepFrames / Math.Max(window.CentreFrame, LeastHalfLengthFrames);
        return new Leeway(guess.TempoSlack > 0 ? coarseStep : 0);
    }

    private async Task<Entrant[]> EnterAsync(List<Nomination> nominations)
    {
        Place[] places = [.. nominations.Select(PlaceOf)];
        PeakStretch[] stretches = await ReadPeaksAsync(places).ConfigureAwait(false);
        var entrants = new Entrant[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            stretches[i].Decode(_scorer.Peaks);
            ScoredAlignment coarse = _scorer.BestAlignment(MapFor(places[i].Alignment), places[i].Alignment, CoarseLeeway(nominations[i]));
            entrants[i] = new Entrant(nominations[i].Guess, stretches[i], coarse);
        }

        return entrants;
    }

    private Place PlaceOf(Nomination nomination)
    {
        double offset = nomination.CentreFrame - Math.Round(window.CentreFrame * nomination.Guess.Tempo);
        return new Place(nomination.Track, nomination.Guess.AlignedAt(offset)) { Pieces = nomination.Pieces };
    }

    private ValueTask<PeakStretch[]> ReadPeaksAsync(IReadOnlyList<Place> places) => peaks.ReadAsync([.. places.Select(place => place.SpanUnder(window.Frames))]);

    private ScoreMap MapFor(Alignment alignment) => window.View(alignment.Grid).BestMap;

    private Finding RefineAndJudge(PeakStretch stretch, Alignment start, Leeway leeway)
    {
        stretch.Decode(_scorer.Peaks);
        Alignment alignment = _scorer.BestAlignment(MapFor(start), start, leeway).Alignment;
        return Judge(new Place(stretch.Span.Track, alignment));
    }

    // Each piece has been aligned already.
    private async Task<List<Finding>> JudgePiecedAsync(Place[] places)
    {
        var findings = new List<Finding>();
        foreach (Place place in places)
        {
            await place.ReadPeaksAsync(peaks, window.Frames, _scorer.Peaks).ConfigureAwait(false);
            findings.Add(Judge(place));
        }

        return findings;
    }

    /// <summary>The scorer holds the place's peaks.</summary>
    private Finding Judge(Place place)
    {
        Alignment alignment = place.Alignment;
        QueryView view = window.View(alignment.Grid);
        Fit raw = _scorer.Measure(view.RawMap, OnRawMap(view, alignment));
        Fit? learned = view.LearnedMap is null ? null : _scorer.Measure(view.LearnedMap, alignment);
        var seen = new Observation(raw, learned, view.Clarity, OverlapFrames(place), ChangeOf(alignment), catalogHours)
        {
            QueryFrames = window.Frames,
            Pieces = place.Pieces?.Count ?? 1,
            Rivals = window.Rivals,
        };
        return new Finding(place, seen, window.Rule);
    }

    private double OverlapFrames(Place place)
    {
        if (place.Pieces is { } pieces)
        {
            return pieces.Sum(piece => Math.Max(0, Math.Min(piece.End, place.Track.Frames - piece.Offset) - Math.Max(piece.Start, -piece.Offset)));
        }

        return Math.Min(window.Frames, place.Alignment.QueryFrame(place.Track.Frames)) - Math.Max(0, place.Alignment.QueryFrame(0));
    }

    private Change ChangeOf(Alignment alignment)
    {
        if (alignment.IsUnchanged)
        {
            return Change.None;
        }

        double speedHalfBins = 2 * window.Settings.Cqt.BinsPerOctave * Math.Log2(alignment.Tempo);
        bool isOneChange = alignment.Tempo == 1 || alignment.HalfBins == 0 || Math.Abs(speedHalfBins - alignment.HalfBins) < 1;
        return isOneChange ? Change.One : Change.Two;
    }

    private Alignment OnRawMap(QueryView view, Alignment alignment)
    {
        if (view.LearnedMap is null)
        {
            return alignment;
        }

        Alignment moved = _scorer.BestOffset(view.RawMap, alignment, Leeway.UsualOffsetFrames).Alignment;
        return Math.Abs(moved.Offset - alignment.Offset) < RoomDelayFrames ? moved : alignment;
    }

    private readonly record struct Entrant(Guess Guess, PeakStretch Peaks, ScoredAlignment Coarse);
}
