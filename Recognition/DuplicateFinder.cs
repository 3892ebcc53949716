using System.Runtime.CompilerServices;
using Afp.Common;
using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Recognition.Monitoring;
using Afp.Storage;

namespace Afp.Recognition;

/// <summary>Finds tracks that share audio. A track's stored peaks are drawn into a spectrogram, which is monitored like a recording.</summary>
internal sealed class DuplicateFinder(QueryEngine engine, FingerprintSettings settings, List<TrackRecord> records)
{
    // Drawn peaks are sharper than any recording's, so chance scores higher than the acceptance rule was fitted for.
    private const double ConfirmedLogOdds = 12;

    // Copies are far above it, and other takes of a piece below.
    private const double LeastMeanEvidence = 0.9;

    // A span must last this long, or else this share of the shorter track.
    private const double ShortestSeconds = 3;
    private const double ShortestShare = 0.7;
    private const int MostCopies = 12;

    private readonly Dictionary<ulong, int> _order = records.Index().ToDictionary(record => record.Item.Ref.Id, record => record.Index);

    /// <summary>For each track in the catalogue's order, its pairs with the tracks after it.</summary>
    public static async IAsyncEnumerable<List<Duplicate>> FindAllAsync(QueryEngine engine, int threads, [EnumeratorCancellation] CancellationToken cancellation)
    {
        FingerprintSettings settings = await engine.ReadSettingsAsync().ConfigureAwait(false);
        List<TrackRecord> records = await engine.Catalog.ListAsync().ConfigureAwait(false);
        var finder = new DuplicateFinder(engine, settings, records);
        await foreach (List<Duplicate> pairs in InOrder.MapAsync(records, threads, finder.FindAsync, cancellation).ConfigureAwait(false))
        {
            yield return pairs;
        }
    }

    private async Task<List<Duplicate>> FindAsync(TrackRecord record, CancellationToken cancellation)
    {
        if (await engine.Catalog.ReadPeaksAsync([record]).ConfigureAwait(false) is not [FingerprintedTrack track])
        {
            return [];
        }

        List<Sighting> sightings = await MonitorAsync(track, cancellation).ConfigureAwait(false);
        return
        [
            .. sightings.Where(sighting => IsShared(sighting, record.Track))
                .OrderBy(sighting => sighting.Track.Path, StringComparer.Ordinal)
                .ThenBy(sighting => sighting.Start)
                .GroupBy(sighting => sighting.Track)
                .Select(pair => new Duplicate(record.Track, pair.Key, [.. pair.Select(SpanOf)])),
        ];
    }

    private async Task<List<Sighting>> MonitorAsync(FingerprintedTrack track, CancellationToken cancellation)
    {
        bool IsLater(TrackRef other) => _order.GetValueOrDefault(other.Id, -1) > _order[track.Id];

        using var tracker = new Tracker(engine, new TrackerPolicy(SearchPlan.Copies, ConfirmedLogOdds) { Filter = IsLater, Wanted = MostCopies });
        var sightings = new List<Sighting>();
        foreach (PlacedWindow window in DrawnWindows.Of(track.Peaks(), track.Record.Ref.Frames, settings))
        {
            sightings.AddRange(await tracker.AdvanceAsync(window, cancellation).ConfigureAwait(false));
        }

        return [.. sightings, .. await tracker.FinishAsync(cancellation).ConfigureAwait(false)];
    }

    private bool IsShared(Sighting sighting, Track first)
    {
        double seconds = Time(sighting.End!.Value - sighting.Start).TotalSeconds;
        double shorterSeconds = Math.Min(first.Duration.TotalSeconds, sighting.Track.Duration.TotalSeconds);
        return sighting.MeanEvidence >= LeastMeanEvidence && seconds >= Math.Min(ShortestSeconds, ShortestShare * shorterSeconds);
    }

    // The first track was the query, and a span says how the second differs from it.
    private SharedSpan SpanOf(Sighting sighting) => new(
        FirstStart: Time(sighting.Start),
        FirstEnd: Time(sighting.End!.Value),
        SecondStart: Time(sighting.Alignment.ReferenceFrame(sighting.Start)),
        SecondEnd: Time(sighting.ReferenceEnd),
        Tempo: Math.Round(1 / sighting.Alignment.Tempo, 3),
        Pitch: 0.0 - Units.Semitones(sighting.Alignment, settings.Cqt));

    private TimeSpan Time(double frames) => Units.Time(frames, settings.Cqt);
}
