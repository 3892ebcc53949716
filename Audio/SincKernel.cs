using System.Numerics;
using MathNet.Numerics;

namespace Afp.Audio;

/// <summary>A Kaiser-windowed sinc, tabulated for each phase between two input samples.</summary>
internal sealed class SincKernel
{
    private const int MostPhases = 1024;

    // Flat to 7/8 of the lower Nyquist frequency, and 80 dB down from that frequency on.
    private const double CutoffShare = 0.9375;
    private const double HalfWidthSamples = 40;
    private const double KaiserBeta = 7.86;

    private readonly ArraySegment<float> _taps;
    private readonly int _phases;

    public SincKernel(int fromRate, int toRate)
    {
        double scale = Math.Min(1, (double)toRate / fromRate), halfWidth = HalfWidthSamples / scale;
        _phases = Math.Min(MostPhases, toRate / (int)BigInteger.GreatestCommonDivisor(fromRate, toRate));
        Length = Lanes.RoundUp(2 * (int)Math.Ceiling(halfWidth));
        _taps = CacheLine.NewTable((_phases + 1) * Length);
        double gain = scale * CutoffShare / SpecialFunctions.BesselI0(KaiserBeta);
        for (int i = 0; i < _taps.Count; i++)
        {
            double distance = (i % Length) - Lead - ((double)(i / Length) / _phases);
            double angle = Math.PI * distance * scale * CutoffShare, inside = 1 - (distance * distance / (halfWidth * halfWidth));
            _taps[i] = inside <= 0 ? 0 : (float)(gain * (angle == 0 ? 1 : Math.Sin(angle) / angle) * SpecialFunctions.BesselI0(KaiserBeta * Math.Sqrt(inside)));
        }
    }

    public int Length { get; }

    /// <summary>How many taps come before the sample at or just before the output's time.</summary>
    public int Lead => (Length / 2) - 1;

    /// <summary>The taps for an output that lies this share of a sample past an input.</summary>
    public ReadOnlySpan<float> TapsAt(double share) => _taps.AsSpan((int)Math.Round(share * _phases) * Length, Length);
}
