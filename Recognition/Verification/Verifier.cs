using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;

namespace Afp.Recognition.Verification;

/// <summary>Lays all of a track's peaks on a window, finds where they fit best, and measures how well.</summary>
internal sealed class Verifier(PeakCache peaks, QueryWindow window, CancellationToken cancellation)
{
    // How many tracks are measured beyond those that are wanted.
    private const int SpareTracks = 3;

    // The detector undoes a room's delay, so the two maps may fit best a little apart: by less than this.
    private const int RoomDelayFrames = 3;

    // In a shorter query, one coarse step of tempo would be too wide to refine.
    private const int LeastHalfLengthFrames = 100;

    private readonly PeakScorer _scorer = new();

    public async Task<VerifiedPlaces> VerifyAsync(Candidates candidates, int wantedTracks)
    {
        if (candidates.Background is null)
        {
            return new VerifiedPlaces(await VerifyBestAsync(candidates.Best, wantedTracks + SpareTracks).ConfigureAwait(false));
        }

        List<VerifiedPlace> best = await VerifyBestAsync(candidates.Best, wantedTracks + Candidates.BackgroundTracks).ConfigureAwait(false);
        List<VerifiedPlace> sample = [.. best];

        // A track counts once under each guess.
        foreach (IGrouping<Guess, Candidate> underGuess in candidates.Background.GroupBy(candidate => candidate.Guess))
        {
            sample.AddRange(await VerifyBestAsync([.. underGuess], Candidates.BackgroundTracks).ConfigureAwait(false));
        }

        return new VerifiedPlaces(best, await Copies.StrongestDistinctAsync(sample, peaks, window, cancellation).ConfigureAwait(false));
    }

    /// <summary>Every candidate, roughly aligned and scored, but not measured.</summary>
    public async Task<List<(Place Place, float Score)>> AlignAsync(IReadOnlyList<Candidate> candidates)
    {
        RoughFit[] fits = await FitRoughlyAsync(candidates).ConfigureAwait(false);
        return [.. fits.Select(fit => (new Place(fit.Peaks.Span.Track, fit.Best.Alignment), fit.Best.Score))];
    }

    /// <summary>Measures known places again, allowing for a little drift in offset and in a changed tempo.</summary>
    public async Task<List<VerifiedPlace>> RecheckAsync(IReadOnlyList<Place> places)
    {
        PeakStretch[] stretches = await ReadPeaksAsync(places).ConfigureAwait(false);
        return [.. places.Zip(stretches, (place, stretch) => FitFinely(stretch, place.Alignment, Leeway.Around(place.Alignment)))];
    }

    /// <summary>The same place with its exact tempo, pitch and offset. That is worth its cost only for a match.</summary>
    public async Task<VerifiedPlace> RefineAsync(VerifiedPlace verified)
    {
        if (verified.Place.Pieces is not null)
        {
            return verified;
        }

        await verified.Place.ReadPeaksAsync(peaks, window.Frames, _scorer.Peaks, cancellation).ConfigureAwait(false);
        ScoredAlignment refined = new AlignmentRefiner(window, _scorer).Refine(verified.Place.Alignment);
        return verified with { Place = verified.Place with { Alignment = refined.Alignment }, Score = refined.Score };
    }

    /// <summary>The stretch of the window in which a place's track is heard.</summary>
    public async Task<Heard> HeardAsync(Place place)
    {
        await place.ReadPeaksAsync(peaks, window.Frames, _scorer.Peaks, cancellation).ConfigureAwait(false);
        var profile = new EvidenceProfile();
        profile.Add(_scorer, window, place.Alignment);
        return profile.Heard;
    }

    /// <summary>The best place in each of so many of the best tracks.</summary>
    private async Task<List<VerifiedPlace>> VerifyBestAsync(IReadOnlyList<Candidate> candidates, int tracks)
    {
        if (candidates is [{ Pieces: not null }, ..])
        {
            return await MeasurePiecedAsync(candidates).ConfigureAwait(false);
        }

        RoughFit[] fits = await FitRoughlyAsync(candidates).ConfigureAwait(false);
        IEnumerable<RoughFit> best = fits.OrderByDescending(fit => fit.Best.Score).DistinctBy(fit => fit.Peaks.Span.Track.Id);
        return [.. best.Take(tracks).Select(fit => FitFinely(fit.Peaks, fit.Best.Alignment, FineLeeway(fit.Guess)))];
    }

    private async Task<RoughFit[]> FitRoughlyAsync(IReadOnlyList<Candidate> candidates)
    {
        Place[] places = [.. candidates.Select(candidate => candidate.PlaceUnder(window))];
        PeakStretch[] stretches = await ReadPeaksAsync(places).ConfigureAwait(false);
        var fits = new RoughFit[places.Length];
        for (int i = 0; i < places.Length; i++)
        {
            Candidate candidate = candidates[i];
            var leeway = new Leeway(candidate.Guess.TempoSlack, Leeway.CoarseStepFrames, candidate.ReachFrames);
            fits[i] = new RoughFit(candidate.Guess, stretches[i], BestAlignment(stretches[i], places[i].Alignment, leeway));
        }

        return fits;
    }

    private VerifiedPlace FitFinely(PeakStretch stretch, Alignment start, Leeway leeway) =>
        Measure(new Place(stretch.Span.Track, BestAlignment(stretch, start, leeway).Alignment));

    // The rough fit leaves a tempo unsure by one of its steps.
    private Leeway FineLeeway(Guess guess)
    {
        double coarseStep = Leeway.CoarseStepFrames / Math.Max(window.CentreFrame, LeastHalfLengthFrames);
        return new Leeway(guess.TempoSlack > 0 ? coarseStep : 0);
    }

    /// <summary>Leaves the stretch's peaks in the scorer.</summary>
    private ScoredAlignment BestAlignment(PeakStretch stretch, Alignment start, Leeway leeway)
    {
        stretch.Decode(_scorer.Peaks);
        return _scorer.BestAlignment(window.View(start.Grid).BestMap, start, leeway);
    }

    private ValueTask<PeakStretch[]> ReadPeaksAsync(IReadOnlyList<Place> places) =>
        peaks.ReadAsync([.. places.Select(place => place.SpanUnder(window.Frames))], cancellation);

    // Each piece has been aligned already.
    private async Task<List<VerifiedPlace>> MeasurePiecedAsync(IReadOnlyList<Candidate> candidates)
    {
        var verified = new List<VerifiedPlace>();
        foreach (Place place in candidates.Select(candidate => candidate.PlaceUnder(window)))
        {
            await place.ReadPeaksAsync(peaks, window.Frames, _scorer.Peaks, cancellation).ConfigureAwait(false);
            verified.Add(Measure(place));
        }

        return verified;
    }

    /// <summary>The scorer holds the place's peaks.</summary>
    private VerifiedPlace Measure(Place place)
    {
        Alignment alignment = place.Alignment;
        QueryView view = window.View(alignment.Grid);
        Fit raw = _scorer.Measure(view.RawMap, OnRawMap(view, alignment));
        Fit? learned = view.LearnedMap is null ? null : _scorer.Measure(view.LearnedMap, alignment);
        var measurement = new Measurement(raw, learned, view.Clarity, place.OverlapFrames(window.Frames), ChangeOf(alignment))
        {
            QueryFrames = window.Frames,
            Pieces = place.Pieces?.Count ?? 1,
        };
        return new VerifiedPlace(place, measurement);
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

    private readonly record struct RoughFit(Guess Guess, PeakStretch Peaks, ScoredAlignment Best);
}
