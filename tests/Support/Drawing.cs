using Afp.Augment;
using Afp.Fingerprint;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Storage;

namespace Afp.Tests.Support;

/// <summary>Tracks made of random peaks, and queries painted from them, so that a test knows every cell and needs no audio.</summary>
internal static class Drawing
{
    public const int TrackFrames = 4000;

    public static FingerprintSettings Settings => FingerprintSettings.Default;

    public static List<Peak> Peaks(int track)
    {
        Random random = Seeds.Random(track, "drawn peaks");
        return [.. Enumerable.Range(0, TrackFrames).Where(_ => random.Chance(0.5))
            .Select(frame => new Peak(frame, random.Next(16, 128), PeakWeights.Value(random.Next(10, 26))))];
    }

    /// <summary>Adds a track whose title is its number.</summary>
    public static Task AddDrawnAsync(this Catalog catalog, int number, List<Peak> peaks = null)
    {
        var track = new Track(FakeTracks.Id(number), $"/drawn/{number}", $"{number}", null, TimeSpan.FromSeconds(TrackFrames / 62.5));
        return catalog.AddAsync(FingerprintedTrack.Of(track, TrackFrames, peaks ?? Peaks(number)));
    }

    /// <summary>Tracks 20 and up. Each lasts 4.7 hours and fills a batch of the cascade, though only its first minute has peaks.</summary>
    public static FingerprintedTrack[] LongTracks(int count) =>
    [
        .. from number in Enumerable.Range(20, count)
           let track = new Track(FakeTracks.Id(number), $"/long/{number}", $"{number}", null, TimeSpan.Zero)
           select FingerprintedTrack.Of(track, 1 << 20, Peaks(number)),
    ];

    public static int Number(this TrackRef track) => Enumerable.Range(1, 100).First(number => FakeTracks.Id(number) == TrackIds.Format(track.Id));

    /// <summary>A stretch of a track, as it lies in a query in which it begins at frame <paramref name="at"/>.</summary>
    public static List<Peak> Played(int track, int from, int frames, int at = 0, double tempo = 1, int binsHigher = 0) =>
    [
        .. Peaks(track)
            .Select(peak => peak with { Frame = at + (int)Math.Round((peak.Frame - from) / tempo), Bin = peak.Bin + binsHigher })
            .Where(peak => peak.Frame >= at && peak.Frame < at + frames),
    ];

    /// <summary>Paints the peaks from <paramref name="start"/> on over a noisy floor. At a <paramref name="level"/> of 1 they stand far above it.</summary>
    public static QueryWindow Window(List<Peak> peaks, int frames = 600, int start = 0, double level = 1) => new(frames, Settings, grid =>
    {
        Random random = Seeds.Random(start, "floor", grid);
        var picture = new Spectrogram(frames, Settings.Cqt.Bins);
        foreach (ref float cell in picture.Values)
        {
            cell = (float)random.BetweenLog(0.5, 2);
        }

        // The peaks lie on the references' bins, so the grid half a bin higher shows only the floor.
        foreach (Peak peak in peaks.Where(peak => grid == 0 && peak.Frame > start && peak.Frame < start + frames - 1))
        {
            float height = (float)(level * 6 * peak.Weight);
            picture[peak.Frame - start, peak.Bin] += height;
            picture[peak.Frame - start - 1, peak.Bin] += height / 2;
            picture[peak.Frame - start + 1, peak.Bin] += height / 2;
        }

        return picture;
    });
}

/// <summary>Gives each test a catalogue of drawn tracks 1 to 5.</summary>
public abstract class WithDrawnTracks : WithCatalog
{
    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        for (int number = 1; number <= 5; number++)
        {
            await Catalog.AddDrawnAsync(number);
        }
    }

    internal Task<Snapshot> SnapshotAsync() => Catalog.Reader.ReadAsync(Task.FromResult, default);

    internal async Task<Scope> ScopeAsync() => new(Catalog.Reader, await SnapshotAsync());

    internal async Task<TrackRef> TrackAsync(int number) => (await Catalog.Reader.ListAsync(filter: null, default)).Single(record => record.Ref.Number() == number).Ref;
}
