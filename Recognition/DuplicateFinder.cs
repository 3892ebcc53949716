using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Recognition.Monitoring;
using Afp.Storage;

namespace Afp.Recognition;

/// <summary>Finds tracks that share audio. A track's stored peaks are drawn into a spectrogram, which is monitored like a recording.</summary>
internal sealed class DuplicateFinder(QueryEngine engine)
{
    // Drawn peaks are sharper than any recording's, so chance scores higher than the acceptance rule was fitted for.
    private const double ConfirmedLogOdds = 12;

    // The mean evidence at shared peaks. Copies are far above it, and other takes of a piece below.
    private const double LeastLevel = 1.2;
    private const double ShortestSeconds = 3;
    private const int MostCopies = 12;

    public async Task<IEnumerable<Func<CancellationToken, Task<List<Duplicate>>>>> PlanAsync()
    {
        FingerprintSettings settings = await engine.ReadSettingsAsync().ConfigureAwait(false);
        List<TrackRecord> records = await engine.Catalog.ListAsync().ConfigureAwait(false);
        Dictionary<ulong, int> order = records.Index().ToDictionary(record => record.Item.Ref.Id, record => record.Index);
        return records.Select(record => (Func<CancellationToken, Task<List<Duplicate>>>)(cancellation =>
            FindAsync(record, settings, other => order.GetValueOrDefault(other.Id, -1) > order[record.Ref.Id], cancellation)));
    }

    private static Spectrogram Draw(List<Peak> peaks, int start, int frames, int bins, int grid)
    {
        const int SpreadFrames = 2;
        var picture = new Spectrogram(frames, bins);
        picture.Values.Fill(1);
        int first = peaks.BinarySearch(new Peak(start, -1, 0), Comparer<Peak>.Create((a, b) => (a.Frame, a.Bin).CompareTo((b.Frame, b.Bin))));
        foreach (Peak peak in peaks.Skip(first < 0 ? ~first : first).TakeWhile(peak => peak.Frame < start + frames))
        {
            for (int frame = Math.Max(0, peak.Frame - start - SpreadFrames); frame <= Math.Min(frames - 1, peak.Frame - start + SpreadFrames); frame++)
            {
                // Half a bin higher, a peak could lie in either neighbour.
                for (int bin = Math.Max(0, peak.Bin - grid); bin <= peak.Bin; bin++)
                {
                    picture[frame, bin] = Math.Max(picture[frame, bin], MathF.Exp((0.9f + (0.6f * peak.Strength)) * (1 - (0.2f * Math.Abs(frame + start - peak.Frame)))));
                }
            }
        }

        return picture;
    }

    private async Task<List<Duplicate>> FindAsync(TrackRecord record, FingerprintSettings settings, Func<TrackRef, bool> isLater, CancellationToken cancellation)
    {
        FingerprintedTrack? track = (await PeakCache.ReadWholeAsync(engine.Catalog.Store, [record]).ConfigureAwait(false))[0];
        if (track is null)
        {
            return (await engine.Catalog.FindAsync([record.Ref.Id]).ConfigureAwait(false))[0]?.Ref != record.Ref ? [] : throw CatalogException.Damage(engine.Catalog.Store.Name, "a track's peaks are lost");
        }

        List<Peak> peaks = track.Peaks();
        using var tracker = new Tracker(engine, new(Effort.Copies, ConfirmedLogOdds) { Filter = isLater, Wanted = MostCopies });
        var sightings = new List<Sighting>();
        for (int next = 0, end = 0; end < record.Ref.Frames; next += PlacedWindow.HopFrames)
        {
            end = Math.Min(record.Ref.Frames, next + PlacedWindow.UsualFrames);
            int start = Math.Max(0, end - PlacedWindow.UsualFrames), frames = end - start;
            var window = new QueryWindow(frames, settings, grid => Draw(peaks, start, frames, settings.Cqt.Bins, grid));
            sightings.AddRange(await tracker.AdvanceAsync(new PlacedWindow(start, window), cancellation).ConfigureAwait(false));
        }

        TimeSpan Time(double frame) => QueryEngine.Time(frame, settings.Cqt);
        return [.. sightings.Concat(tracker.Finish())
            .Where(one => one.Level >= LeastLevel && Time(one.End!.Value - one.Start).TotalSeconds >= Math.Min(ShortestSeconds, 0.7 * Math.Min(record.Track.Duration.TotalSeconds, one.Track.Duration.TotalSeconds)))
            .OrderBy(one => one.Track.Path, StringComparer.Ordinal).ThenBy(one => one.Start).GroupBy(one => one.Track).Select(pair => new Duplicate(record.Track, pair.Key,
            [
                .. pair.Select(one => new SharedSpan(Time(one.Start), Time(one.End!.Value), Time(one.Alignment.ReferenceFrame(one.Start)), Time(one.ReferenceEnd),
                    Math.Round(1 / one.Alignment.Tempo, 3), 0.0 - QueryEngine.Semitones(one.Alignment, settings.Cqt))),
            ]))];
    }
}
