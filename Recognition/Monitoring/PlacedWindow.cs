using Afp.Fingerprint;
using Afp.Recognition.Matching;

namespace Afp.Recognition.Monitoring;

/// <summary>A window at its place in a long input. A glance is a short extra one, taken between the regular ones.</summary>
internal sealed record PlacedWindow(long Start, QueryWindow Window, bool IsGlance = false)
{
    public const int UsualFrames = 672;
    public const int HopFrames = 512;

    public long End => Start + Window.Frames;

    /// <summary>One window over the sound of several that overlap.</summary>
    public static PlacedWindow Join(PlacedWindow[] parts)
    {
        FingerprintSettings settings = parts[0].Window.Settings;
        int SamplesBefore(PlacedWindow part) => (int)(part.Start - parts[0].Start) * settings.Cqt.HopSamples;

        float[] samples = new float[SamplesBefore(parts[^1]) + parts[^1].Window.Samples.Length];
        foreach (PlacedWindow part in parts)
        {
            part.Window.Samples.CopyTo(samples.AsMemory(SamplesBefore(part)));
        }

        return new PlacedWindow(parts[0].Start, QueryWindow.Of(samples, settings));
    }
}
