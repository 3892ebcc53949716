namespace Afp.Fingerprint;

/// <summary>Means over the cells around each cell. At an edge, only the cells that exist count.</summary>
internal static class Neighbourhood
{
    public static void MeanOverFrames(Spectrogram input, int radius, Spectrogram output)
    {
        Span<Vector<float>> sums = stackalloc Vector<float>[input.Bins / Vector<float>.Count];
        Span<float> nothing = stackalloc float[input.Bins];
        for (int frame = -radius; frame < input.Frames; frame++)
        {
            int entering = frame + radius, leaving = frame - radius - 1;
            ReadOnlySpan<Vector<float>> added = (entering < input.Frames ? input.Row(entering) : nothing).AsVectors();
            ReadOnlySpan<Vector<float>> removed = (leaving >= 0 ? input.Row(leaving) : nothing).AsVectors();
            Span<Vector<float>> means = output.Row(Math.Max(frame, 0)).AsVectors();
            var scale = new Vector<float>(1f / (Math.Min(entering, input.Frames - 1) - Math.Max(leaving, -1)));
            for (int i = 0; i < sums.Length; i++)
            {
                means[i] = (sums[i] += added[i] - removed[i]) * scale;
            }
        }
    }

    /// <summary>The output may be the input.</summary>
    public static void MeanOverBins(Spectrogram input, int radius, Spectrogram output)
    {
        int bins = input.Bins, lanes = Vector<float>.Count, width = (2 * radius) + 1;
        Span<float> scales = stackalloc float[bins];
        for (int bin = 0; bin < bins; bin++)
        {
            scales[bin] = 1f / (Math.Min(bin + radius, bins - 1) - Math.Max(bin - radius, 0) + 1);
        }

        // Unaligned loads stall on stores that are still in flight, so rows are padded a batch ahead of their use.
        const int BatchFrames = 16;
        int stride = bins + width;
        Span<float> padded = stackalloc float[BatchFrames * stride];
        for (int first = 0; first < input.Frames; first += BatchFrames)
        {
            int count = Math.Min(BatchFrames, input.Frames - first);
            for (int i = 0; i < count; i++)
            {
                input.Row(first + i).CopyTo(padded[((i * stride) + radius)..]);
            }

            for (int i = 0; i < count; i++)
            {
                Span<Vector<float>> means = output.Row(first + i).AsVectors();
                for (int group = 0; group < means.Length; group++)
                {
                    means[group] = SumOfShifts(padded.Slice((i * stride) + (group * lanes), width + lanes - 1), width) * scales.AsVectors()[group];
                }
            }
        }
    }

    private static Vector<float> SumOfShifts(ReadOnlySpan<float> values, int oddCount)
    {
        Vector<float> even = Vector.LoadUnsafe(in values[0]), odd = default;
        for (nuint shift = 1; shift < (nuint)oddCount; shift += 2)
        {
            odd += Vector.LoadUnsafe(in values[0], shift);
            even += Vector.LoadUnsafe(in values[0], shift + 1);
        }

        return even + odd;
    }
}
