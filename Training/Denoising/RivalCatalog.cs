using Afp.Fingerprint.Sketching;

namespace Afp.Training.Denoising;

/// <summary>
/// The training music as a catalogue, swept as <c>identify</c> sweeps, for the wrong places that fit a map best. Every
/// track is transposed by over a tone, so that none is the example's own music, at whatever speed that is played.
/// </summary>
internal sealed class RivalCatalog
{
    // Enough to show the tail of luck. More would only make each step slower.
    private const int MostFrames = 20 * 225_000;

    private const int MinuteFrames = 4096;

    // The sweep is coarse, so more places are scored exactly than are wanted.
    private const int PlacesPerRival = 2;

    // Odd and even, since an example may be in any tuning.
    private static readonly int[] ShiftsBins = [-6, -5, 5, 6];

    private readonly Reference[] _references;

    public RivalCatalog(MusicBank music, FingerprintSettings settings)
    {
        int mostSamples = (int)Math.Min(int.MaxValue, (long)MostFrames * settings.Cqt.HopSamples / music.TrackCounts.Training);
        _references = [.. music.TrainingTracks(mostSamples).AsParallel().AsOrdered().Select(samples => Reference.Of(samples, settings))];
    }

    /// <summary>The peaks of the best <paramref name="count"/> places, best first, each on the map's own frames and bins.</summary>
    public List<Peak[]> Best(ScoreMap map, int count)
    {
        using var blurred = new BlurredMap(map, map, rawShare: 0);
        int columns = Sketch.Fine.Columns(map.Frames);
        SweepTable[] tables = [.. ShiftsBins.Select(shift => new OffsetTable(blurred, Sketch.Fine, map.Frames / 2, columns, new Warp(Tempo: 1, shift)))];
        var hits = new List<(int Track, SweepHit Hit)>();
        var inTrack = new List<SweepHit>();
        foreach ((int track, Reference reference) in _references.Index())
        {
            // One place for each minute, or a track that repeats itself would be all the rivals.
            tables[track % tables.Length].Scan(reference.Notes, reference.Frames, leastHeight: 0, inTrack);
            hits.AddRange(inTrack.GroupBy(hit => hit.CentreFrame / MinuteFrames).Select(minute => (track, minute.MaxBy(hit => hit.Height))));
        }

        Array.ForEach(tables, table => table.Dispose());
        var scorer = new PeakScorer();
        var places = hits.OrderByDescending(place => place.Hit.Height).Take(PlacesPerRival * count).Select(place => Refine(place.Track, place.Hit, map, scorer));
        return [.. places.OrderByDescending(place => place.Score).Take(count).Select(place => place.Peaks)];
    }

    private (float Score, Peak[] Peaks) Refine(int track, SweepHit hit, ScoreMap map, PeakScorer scorer)
    {
        int shift = ShiftsBins[track % ShiftsBins.Length];
        int start = hit.CentreFrame - (map.Frames / 2);
        scorer.Peaks.Clear();
        scorer.Peaks.AddRange(PeakLists.Between(_references[track].Peaks, start - Leeway.UsualOffsetFrames, start + map.Frames + Leeway.UsualOffsetFrames));
        ScoredAlignment best = scorer.BestOffset(map, new Alignment(start, Tempo: 1, HalfBins: 2 * shift), Leeway.UsualOffsetFrames);

        return (best.Score, [.. scorer.Peaks.OnQuery(best.Alignment, map.Frames, map.Bins)]);
    }

    private sealed record Reference(Peak[] Peaks, int Frames, byte[] Notes)
    {
        public static Reference Of(float[] samples, FingerprintSettings settings)
        {
            using Spectrogram magnitude = Cqt.For(settings.Cqt).Transform(samples);
            Peak[] peaks = [.. PeakStages.Final(magnitude, settings)];
            return new Reference(peaks, magnitude.Frames, Sketch.Fine.Draw(peaks, magnitude.Frames));
        }
    }
}
