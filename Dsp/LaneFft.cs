using System.Numerics;

namespace Afp.Dsp;

/// <summary>As many independent forward FFTs at once as a vector has lanes (Stockham, radix 4).</summary>
public sealed class LaneFft
{
    private readonly float[] _cos;
    private readonly float[] _sin;

    public LaneFft(int length)
    {
        if (!BitOperations.IsPow2(length))
        {
            throw new ArgumentOutOfRangeException(nameof(length), "The length must be a power of two.");
        }

        Length = length;
        _cos = new float[length];
        _sin = new float[length];
        for (int i = 0; i < length; i++)
        {
            (double sin, double cos) = Math.SinCos(-2 * Math.PI * i / length);
            (_cos[i], _sin[i]) = ((float)cos, (float)sin);
        }
    }

    public int Length { get; }

    /// <summary>Overwrites both buffers, and returns the one that holds the result.</summary>
    public Span<ComplexLanes> Transform(Span<ComplexLanes> data, Span<ComplexLanes> scratch)
    {
        Span<ComplexLanes> from = data[..Length], to = scratch[..Length];
        int stride = 1;
        for (; stride * 4 <= Length; stride *= 4)
        {
            Radix4Pass(ref MemoryMarshal.GetReference(from), ref MemoryMarshal.GetReference(to), stride);
            Span<ComplexLanes> filled = to;
            to = from;
            from = filled;
        }

        if (stride < Length)
        {
            for (int i = 0; i < stride; i++)
            {
                ComplexLanes a = from[i], b = from[i + stride];
                from[i] = a + b;
                from[i + stride] = a - b;
            }
        }

        return from;
    }

    private void Radix4Pass(ref ComplexLanes from, ref ComplexLanes to, int stride)
    {
        int quarter = Length / 4;
        for (int start = 0; start < quarter; start += stride)
        {
            Vector<float> cos1 = new(_cos[start]), sin1 = new(_sin[start]);
            Vector<float> cos2 = new(_cos[2 * start]), sin2 = new(_sin[2 * start]);
            Vector<float> cos3 = new(_cos[3 * start]), sin3 = new(_sin[3 * start]);
            for (int i = 0; i < stride; i++)
            {
                ref ComplexLanes a = ref Unsafe.Add(ref from, start + i);
                ref ComplexLanes b = ref Unsafe.Add(ref a, quarter);
                ref ComplexLanes c = ref Unsafe.Add(ref b, quarter);
                ref ComplexLanes d = ref Unsafe.Add(ref c, quarter);
                ref ComplexLanes result = ref Unsafe.Add(ref to, (4 * start) + i);
                Vector<float> evenRe = a.Re + c.Re, evenIm = a.Im + c.Im, oddRe = b.Re + d.Re, oddIm = b.Im + d.Im;
                result = new(evenRe + oddRe, evenIm + oddIm);
                Unsafe.Add(ref result, 2 * stride) = ComplexLanes.Product(evenRe - oddRe, evenIm - oddIm, cos2, sin2);
                (evenRe, evenIm, oddRe, oddIm) = (a.Re - c.Re, a.Im - c.Im, b.Re - d.Re, b.Im - d.Im);
                Unsafe.Add(ref result, stride) = ComplexLanes.Product(evenRe + oddIm, evenIm - oddRe, cos1, sin1);
                Unsafe.Add(ref result, 3 * stride) = ComplexLanes.Product(evenRe - oddIm, evenIm + oddRe, cos3, sin3);
            }
        }
    }
}
