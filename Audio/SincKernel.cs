using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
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

    private readonly ArraySegment<float> _taps;

    private SincKernel(int fromRate, int toRate)
    {
        double scale = Math.Min(1, (double)toRate / fromRate), halfWidth = HalfWidthSamples / scale;
        Phases = Math.Min(MostPhases, toRate / (int)BigInteger.GreatestCommonDivisor(fromRate, toRate));
        Length = Lanes.RoundUp(2 * (int)Math.Ceiling(halfWidth));
        _taps = CacheLine.NewTable((Phases + 1) * Length);
        double gain = scale * CutoffShare / SpecialFunctions.BesselI0(KaiserBeta);
        for (int i = 0; i < _taps.Count; i++)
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

    /// <summary>Writes outputs that all have one phase. Their first taps lie <paramref name="inputStep"/> apart, and they <paramref name="outputStep"/>.</summary>
    public void Apply(int phase, ReadOnlySpan<float> input, int inputStep, Span<float> output, int outputStep, int count)
    {
        ReadOnlySpan<Vector<float>> taps = _taps.AsSpan(phase * Length, Length).AsVectors();
        ref float samples = ref MemoryMarshal.GetReference(input[..(((count - 1) * inputStep) + Length)]);
        int done = 0;

        // Four share each load of the taps. Their sums are those that each would have alone.
        for (nuint step = (nuint)inputStep; done + 4 <= count; done += 4)
        {
            Vector<float> a = default, b = default, c = default, d = default;
            for (int i = 0; i < taps.Length; i++)
            {
                ref float at = ref Unsafe.Add(ref samples, (done * inputStep) + (i * Vector<float>.Count));
                a = Vector.MultiplyAddEstimate(taps[i], Vector.LoadUnsafe(ref at), a);
                b = Vector.MultiplyAddEstimate(taps[i], Vector.LoadUnsafe(ref at, step), b);
                c = Vector.MultiplyAddEstimate(taps[i], Vector.LoadUnsafe(ref at, 2 * step), c);
                d = Vector.MultiplyAddEstimate(taps[i], Vector.LoadUnsafe(ref at, 3 * step), d);
            }

            output[done * outputStep] = Vector.Sum(a);
            output[(done + 1) * outputStep] = Vector.Sum(b);
            output[(done + 2) * outputStep] = Vector.Sum(c);
            output[(done + 3) * outputStep] = Vector.Sum(d);
        }

        for (; done < count; done++)
        {
            Vector<float> sum = default;
            for (int i = 0; i < taps.Length; i++)
            {
                sum = Vector.MultiplyAddEstimate(taps[i], Vector.LoadUnsafe(ref samples, (nuint)((done * inputStep) + (i * Vector<float>.Count))), sum);
            }

            output[done * outputStep] = Vector.Sum(sum);
        }
    }
}
