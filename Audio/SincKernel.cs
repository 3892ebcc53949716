using System.Collections.Concurrent;
using System.Numerics;
using Afp.Dsp;
using MathNet.Numerics;

namespace Afp.Audio;

/// <summary>A Kaiser-windowed sinc, tabulated for each phase between two input samples.</summary>
internal sealed class SincKernel
{
    private const int MostPhases = 1024;
    private const int MostCached = 64;

    // Flat to 7/8 of the lower Nyquist frequency, and 80 dB down from that frequency on.
    private const double CutoffShare = 0.9375;
    private const double HalfWidthSamples = 40;
    private const double KaiserBeta = 7.86;

    private static readonly ConcurrentDictionary<(int, int), SincKernel> Cache = new();

    private readonly float[] _taps;

    private SincKernel(int fromRate, int toRate)
    {
        double scale = Math.Min(1, (double)toRate / fromRate), halfWidth = HalfWidthSamples / scale;
        Phases = Math.Min(MostPhases, toRate / (int)BigInteger.GreatestCommonDivisor(fromRate, toRate));
        Length = Lanes.RoundUp(2 * (int)Math.Ceiling(halfWidth));
        _taps = new float[(Phases + 1) * Length];
        double gain = scale * CutoffShare / SpecialFunctions.BesselI0(KaiserBeta);
        for (int i = 0; i < _taps.Length; i++)
        {
            double distance = (i % Length) - Lead - ((double)(i / Length) / Phases);
            double angle = Math.PI * distance * scale * CutoffShare, inside = 1 - (distance * distance / (halfWidth * halfWidth));
            _taps[i] = inside <= 0 ? 0 : (float)(gain * (angle == 0 ? 1 : Math.Sin(angle) / angle) * SpecialFunctions.BesselI0(KaiserBeta * Math.Sqrt(inside)));
        }
    }

    public int Phases { get; }

    public int Length { get; }

    /// <summary>How many taps come before the sample at or just before the output's time.</summary>
    public int Lead => (Length / 2) - 1;

    public static SincKernel Between(int fromRate, int toRate)
    {
        if (Cache.Count > MostCached)
        {
            Cache.Clear();
        }

        return Cache.GetOrAdd((fromRate, toRate), static rates => new SincKernel(rates.Item1, rates.Item2));
    }

    public float Apply(ReadOnlySpan<float> samples, int phase)
    {
        ReadOnlySpan<Vector<float>> taps = _taps.AsSpan(phase * Length, Length).AsVectors(), input = samples[..Length].AsVectors();
        Vector<float> first = default, second = default;
        int i = 0;
        for (; i + 1 < taps.Length; i += 2)
        {
            first = Vector.MultiplyAddEstimate(taps[i], input[i], first);
            second = Vector.MultiplyAddEstimate(taps[i + 1], input[i + 1], second);
        }

        return Vector.Sum(i < taps.Length ? first + second + (taps[i] * input[i]) : first + second);
    }
}
