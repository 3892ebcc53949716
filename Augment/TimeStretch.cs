namespace Afp.Augment;

/// <summary>Changes length without changing pitch, by overlapping grains where their waveforms agree best (WSOLA).</summary>
internal static class TimeStretch
{
    private const double HopSeconds = 0.032;
    private const double SearchSeconds = 0.01;

    public static float[] ToLength(float[] samples, int length, int sampleRate)
    {
        int hop = (int)(HopSeconds * sampleRate), size = 2 * hop, search = (int)(SearchSeconds * sampleRate);
        double factor = (double)samples.Length / length;
        float[] window = Hann.Window(size), output = new float[length + (2 * size)];
        float[] padded = [.. new float[hop + search], .. samples, .. new float[(int)((factor + 2) * size) + search]];
        for (int start = 0, previous = search - hop; start < length + hop; start += hop)
        {
            int nominal = (int)(start * factor) + search, best = nominal;
            ReadOnlySpan<float> continuation = padded.AsSpan(previous + hop, size);
            float bestSimilarity = 0;
            for (int candidate = nominal - search; candidate <= nominal + search; candidate++)
            {
                float similarity = TensorPrimitives.CosineSimilarity(continuation, padded.AsSpan(candidate, size));
                if (similarity > bestSimilarity)
                {
                    (best, bestSimilarity) = (candidate, similarity);
                }
            }

            TensorPrimitives.MultiplyAdd(padded.AsSpan(best, size), window, output.AsSpan(start, size), output.AsSpan(start, size));
            previous = best;
        }

        return output[hop..(hop + length)];
    }
}
