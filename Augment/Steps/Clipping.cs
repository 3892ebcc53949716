namespace Afp.Augment.Steps;

/// <summary>Flattens the given share of the samples: the loudest ones.</summary>
internal sealed record Clipping(Interval Share) : IDegradation
{
    public void Apply(Take take)
    {
        int clipped = Math.Min((int)Math.Round(take.Draw("clip", "share", Share) * take.Samples.Length), take.Samples.Length - 1);
        float level = MagnitudeAtRank(take.Samples, clipped);
        TensorPrimitives.Clamp(take.Samples, -level, level, take.Samples);
    }

    // Magnitudes sort as their bits do, so a histogram of the top bits leaves only one bucket to sort.
    private static float MagnitudeAtRank(float[] samples, int louder)
    {
        using var histogram = new Pooled<int>(1 << 15);
        Span<int> counts = histogram.Span;
        counts.Clear();
        foreach (float sample in samples)
        {
            counts[Bucket(sample)]++;
        }

        int bucket = counts.Length - 1;
        for (; counts[bucket] <= louder; bucket--)
        {
            louder -= counts[bucket];
        }

        var members = new List<float>(counts[bucket]);
        foreach (float sample in samples)
        {
            if (Bucket(sample) == bucket)
            {
                members.Add(Math.Abs(sample));
            }
        }

        members.Sort();
        return members[^(louder + 1)];
    }

    private static int Bucket(float sample) => (BitConverter.SingleToInt32Bits(sample) >> 16) & 0x7FFF;
}
