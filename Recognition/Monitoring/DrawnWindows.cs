using Afp.Fingerprint;
using Afp.Recognition.Matching;

namespace Afp.Recognition.Monitoring;

/// <summary>Makes a track's stored peaks look like a recording of it, window by window.</summary>
internal static class DrawnWindows
{
    private const int SpreadFrames = 2;

    private static readonly Comparer<Peak> ByFrameThenBin = Comparer<Peak>.Create((a, b) => (a.Frame, a.Bin).CompareTo((b.Frame, b.Bin)));

    public static IEnumerable<PlacedWindow> Of(List<Peak> peaks, int trackFrames, FingerprintSettings settings)
    {
        for (int next = 0, end = 0; end < trackFrames; next += PlacedWindow.HopFrames)
        {
            end = Math.Min(trackFrames, next + PlacedWindow.UsualFrames);
            int start = Math.Max(0, end - PlacedWindow.UsualFrames);
            int frames = end - start;
            yield return new PlacedWindow(start, new QueryWindow(frames, settings, grid => Draw(peaks, start, frames, settings.Cqt.Bins, grid)));
        }
    }

    private static Spectrogram Draw(List<Peak> peaks, int start, int frames, int bins, int grid)
    {
        var picture = new Spectrogram(frames, bins);
        picture.Values.Fill(1);
        int first = ~peaks.BinarySearch(new Peak(start, Bin: -1, Weight: 0), ByFrameThenBin);
        for (int i = first; i < peaks.Count && peaks[i].Frame < start + frames; i++)
        {
            Paint(picture, peaks[i] with { Frame = peaks[i].Frame - start }, grid);
        }

        return picture;
    }

    private static void Paint(Spectrogram picture, Peak peak, int grid)
    {
        float logHeight = 0.9f + (0.6f * peak.Weight);
        int lastFrame = Math.Min(picture.Frames - 1, peak.Frame + SpreadFrames);
        for (int frame = Math.Max(0, peak.Frame - SpreadFrames); frame <= lastFrame; frame++)
        {
            float height = MathF.Exp(logHeight * (1 - (0.2f * Math.Abs(frame - peak.Frame))));

            // Half a bin higher, a peak could lie in either neighbour.
            for (int bin = Math.Max(0, peak.Bin - grid); bin <= peak.Bin; bin++)
            {
                picture[frame, bin] = Math.Max(picture[frame, bin], height);
            }
        }
    }
}
