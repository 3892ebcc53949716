using System.Numerics;

namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>Frames of a power-of-two length that overlap by three quarters.</summary>
internal sealed record StftShape(int SampleRate, int Size)
{
    public const double UsualFrameSeconds = 0.064;
    public const int Overlap = 4;

    public int Hop => Size / Overlap;

    public int Bins => (Size / 2) + 1;

    /// <summary>The length of arrays of bins, padded to whole vectors.</summary>
    public int PaddedBins => Lanes.RoundUp(Bins);

    public double HopSeconds => (double)Hop / SampleRate;

    public double BinHz => (double)SampleRate / Size;

    public static StftShape For(int sampleRate, double frameSeconds = UsualFrameSeconds) =>
        new(sampleRate, Math.Max(RealFft.ShortestLength, (int)BitOperations.RoundUpToPowerOf2((uint)(frameSeconds * sampleRate / Math.Sqrt(2)))));

    /// <summary>How many frames a <see cref="StftReader"/> makes of a clip that is not empty.</summary>
    public int FramesOf(int samples) => ((samples + Hop - 1) / Hop) + Overlap - 1;

    public int Frames(double seconds) => Math.Max(1, (int)Math.Round(seconds / HopSeconds));
}
