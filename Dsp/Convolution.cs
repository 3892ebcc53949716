using System.Numerics;
using System.Numerics.Tensors;

namespace Afp.Dsp;

/// <summary>Convolution by overlap-add.</summary>
public static class Convolution
{
    /// <summary>Returns <paramref name="length"/> samples of the full convolution, starting at <paramref name="skip"/>.</summary>
    public static float[] Of(ReadOnlySpan<float> signal, ReadOnlySpan<float> response, int skip, int length)
    {
        int size = (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(4096, response.Length + Math.Min(response.Length, signal.Length)));
        RealFft fft = RealFft.Of(size);
        int plane = Lanes.RoundUp(fft.Bins), step = size - response.Length + 1;
        using var time = new Pooled<float>(size);
        using var spectra = new Pooled<float>(4 * plane);
        Span<float> block = time.Span, re = spectra.Span[..plane], im = spectra.Span.Slice(plane, plane);
        Span<float> responseRe = spectra.Span.Slice(2 * plane, plane), responseIm = spectra.Span[(3 * plane)..];
        spectra.Span.Clear();
        block.Clear();
        response.CopyTo(block);
        fft.Forward(block, responseRe, responseIm);
        float[] result = new float[length];
        for (int start = 0; start < signal.Length; start += step)
        {
            block.Clear();
            signal.Slice(start, Math.Min(step, signal.Length - start)).CopyTo(block);
            fft.Forward(block, re, im);
            Multiply(re.AsVectors(), im.AsVectors(), responseRe.AsVectors(), responseIm.AsVectors());
            fft.Inverse(re, im, block);
            int from = Math.Max(start, skip), to = Math.Min(start + size, skip + length);
            if (from < to)
            {
                Span<float> target = result.AsSpan(from - skip, to - from);
                TensorPrimitives.Add(target, block[(from - start)..(to - start)], target);
            }
        }

        return result;
    }

    private static void Multiply(Span<Vector<float>> re, Span<Vector<float>> im, Span<Vector<float>> byRe, Span<Vector<float>> byIm)
    {
        for (int i = 0; i < re.Length; i++)
        {
            (re[i], im[i]) = ComplexLanes.Product(re[i], im[i], byRe[i], byIm[i]);
        }
    }
}
