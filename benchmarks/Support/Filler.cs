using Afp.Augment;
using Afp.Fingerprint;
using Afp.Storage;

namespace Afp.Benchmarks.Support;

/// <summary>
/// Makes filler tracks from real music's peaks: stretched, transposed, half of them reversed, and two mixed together.
/// Their keys are as skewed as real ones, at a small part of the cost of real audio.
/// </summary>
internal sealed class Filler(IReadOnlyList<List<Peak>> music)
{
    public const int TrackFrames = 15_000;

    private const int LeastPeaks = 1000;

    private static readonly FingerprintSettings Settings = FingerprintSettings.Default;

    /// <summary>From the tracks of a catalogue.</summary>
    public static async Task<Filler> OfAsync(string catalogPath)
    {
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        var tracks = await PeakCache.ReadWholeAsync(catalog.Reader.Store, await catalog.Reader.ListAsync(filter: null, default), default);
        return new Filler([.. tracks.Select(track => track!.Peaks()).Where(peaks => peaks.Count > LeastPeaks)]);
    }

    public FingerprintedTrack Make(int number)
    {
        Random random = Seeds.Random(1, "filler", number);
        List<Peak> mixed = [.. Varied(random, 1), .. Varied(random, (float)random.Between(0.4, 1))];
        int[] order = [.. mixed.Select(peak => (peak.Frame << 8) + peak.Bin)];
        order.AsSpan().Sort(CollectionsMarshal.AsSpan(mixed));
        var track = new Track(TrackIds.Format((ulong)random.NextInt64() + (ulong)number), $"filler/{number}", $"Filler {number}", null, TimeSpan.FromSeconds(TrackFrames / Settings.Cqt.FramesPerSecond()));
        return FingerprintedTrack.Of(track, TrackFrames, PeakPicker.Strongest(mixed, Settings.PeaksPerSecond));
    }

    private List<Peak> Varied(Random random, float level)
    {
        var peaks = new List<Peak>();
        for (int filled = 0; filled < TrackFrames;)
        {
            List<Peak> source = random.Pick(music);
            (double stretch, int shift, bool reversed) = (random.BetweenLog(0.75, 1.33), 2 * random.Next(-4, 5), random.Chance(0.5));
            int length = source[^1].Frame, skip = random.Next(length);
            foreach (Peak peak in source)
            {
                int frame = (int)(((reversed ? length - peak.Frame : peak.Frame) - skip) * stretch), bin = peak.Bin + shift;
                if (frame >= 0 && filled + frame < TrackFrames && bin >= 0 && bin < Settings.Cqt.Bins)
                {
                    peaks.Add(new Peak(filled + frame, bin, peak.Weight * level));
                }
            }

            filled += (int)((length - skip) * stretch) + 1;
        }

        return peaks;
    }
}
