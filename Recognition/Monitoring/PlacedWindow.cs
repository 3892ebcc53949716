using Afp.Fingerprint;
using Afp.Recognition.Matching;

namespace Afp.Recognition.Monitoring;

/// <summary>A window at its place in a long input. A glance is a short extra one, taken between the regular ones.</summary>
internal sealed record PlacedWindow(long Start, QueryWindow Window, bool IsGlance = false)
{
    public const int UsualFrames = 672;
    public const int HopFrames = 512;

    public long End => Start + Window.Frames;

    /// <summary>One window over several that overlap. They must outlive it.</summary>
    public static PlacedWindow Join(PlacedWindow[] parts)
    {
        long start = parts[0].Start;
        int frames = (int)(parts[^1].End - start);
        FingerprintSettings settings = parts[0].Window.Settings;
        return new PlacedWindow(start, new QueryWindow(frames, settings, grid =>
        {
            var joined = new Spectrogram(frames, settings.Cqt.Bins);
            long filledTo = start;
            foreach (PlacedWindow part in parts)
            {
                // A window's edges lack context, so each takes over in the middle of its overlap with the last.
                long from = (part.Start + filledTo) / 2;
                Span<float> values = part.Window.View(grid).Magnitude.Values[((int)(from - part.Start) * joined.Bins)..];
                values.CopyTo(joined.Values[((int)(from - start) * joined.Bins)..]);
                filledTo = part.End;
            }

            return joined;
        }));
    }
}
