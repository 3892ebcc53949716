using Afp.Fingerprint.Sketching;

namespace Afp.Training.Denoising;

/// <summary>
/// The training music as a catalogue, swept as <c>identify</c> sweeps, for the wrong places that fit a map best. Each track is
/// tried in twelve other keys, so that a day of music shows the luck of a large catalogue.
/// </summary>
internal sealed class RivalCatalog
{
    // Thirty hours. More would only make each step slower.
    private const int MostFrames = 30 * 225_000;
    private const int MinuteFrames = 4096;

    // The sweep is rough, so far more places are scored exactly than are wanted.
    private const int PlacesPerRival = 16;
    private const int ReachFrames = 16;

    // Odd and even, since an example may be in any tuning.
    private static readonly int[] ShiftsBins = [-8, -7, -6, -5, -4, -3, 3, 4, 5, 6, 7, 8];

    private readonly Reference[] _references;

    public RivalCatalog(MusicBank music, FingerprintSettings settings)
    {
        double share = Math.Min(1, (double)MostFrames * settings.Cqt.HopSamples / music.TrainingSamples);
        _references = [.. music.TrainingTracks(share).AsParallel().AsOrdered().Select(samples => Reference.Of(samples, settings))];
    }

    /// <summary>
    /// The peaks of the best <paramref name="count"/> places, best first, each on the map's own frames and bins. An example may be
    /// played in another key, so places that copy its <paramref name="truePeaks"/> are passed over.
    /// </summary>
    public List<Peak[]> Best(ScoreMap map, List<Peak> truePeaks, int count)
    {
        var truth = new Footprints(map.Frames, map.Bins);
        truth.Add(truePeaks, new Alignment(Offset: 0, Tempo: 1, HalfBins: 0));
        var scorer = new PeakScorer();
        (Reference Track, ScoredAlignment Best)[] places = [.. Sweep(map, PlacesPerRival * count).Select(lead => (lead.Track, Refine(lead, map, scorer)))];
        return
        [
            .. places.OrderByDescending(place => place.Best.Score)
                .Select(place => (Peaks: place.Track.Under(place.Best.Alignment, map.Frames).ToList(), place.Best.Alignment))
                .Where(place => !truth.HasCopyOf(place.Peaks, place.Alignment))
                .Take(count)
                .Select(place => place.Peaks.OnQuery(place.Alignment, map.Frames, map.Bins).ToArray())
                .DefaultIfEmpty([]),
        ];
    }

    private static ScoredAlignment Refine(Lead lead, ScoreMap map, PeakScorer scorer)
    {
        scorer.Peaks.Clear();
        scorer.Peaks.AddRange(lead.Track.Under(lead.Alignment, map.Frames));
        return scorer.BestOffset(map, lead.Alignment, ReachFrames);
    }

    private IEnumerable<Lead> Sweep(ScoreMap map, int count)
    {
        using var blurred = new BlurredMap(map, map, new Blend(RawShare: 0));
        var highest = new PriorityQueue<Lead, float>();
        var hits = new List<SweepHit>();
        foreach (int shift in ShiftsBins)
        {
            using var table = new OffsetTable(blurred, Sketch.Medium, map.Frames / 2, Sketch.Medium.Columns(map.Frames) + 1, new Warp(Tempo: 1, shift));
            foreach (Reference track in _references)
            {
                float bar = highest.Count == count && highest.TryPeek(out _, out float lowest) ? lowest : 0;
                table.Scan(track.Notes, track.Frames, bar, hits);

                // One place for each minute, or a track that repeats itself would be all the rivals.
                foreach (SweepHit hit in hits.GroupBy(hit => hit.CentreFrame / MinuteFrames, (_, minute) => minute.MaxBy(hit => hit.Height)))
                {
                    highest.Enqueue(new Lead(track, new Alignment(hit.CentreFrame - (map.Frames / 2), Tempo: 1, HalfBins: 2 * shift)), hit.Height);
                }

                while (highest.Count > count)
                {
                    highest.Dequeue();
                }
            }
        }

        return highest.UnorderedItems.Select(item => item.Element);
    }

    private sealed record Lead(Reference Track, Alignment Alignment);

    private sealed record Reference(Peak[] Peaks, int Frames, byte[] Notes)
    {
        public static Reference Of(float[] samples, FingerprintSettings settings)
        {
            using Spectrogram magnitude = Cqt.For(settings.Cqt).Transform(samples);
            Peak[] peaks = [.. PeakStages.Final(magnitude, settings)];
            return new Reference(peaks, magnitude.Frames, Sketch.Medium.Draw(peaks, magnitude.Frames));
        }

        public Peak[] Under(Alignment alignment, int queryFrames) =>
            PeakLists.Between(Peaks, alignment.Offset - ReachFrames, alignment.Offset + queryFrames + ReachFrames).ToArray();
    }
}
