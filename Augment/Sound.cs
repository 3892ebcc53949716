namespace Afp.Augment;

/// <summary>A mono recording or response that is not all silence.</summary>
internal sealed record Sound(string Name, float[] Samples)
{
    private const float AudibleShare = 0.2f;
    private const int Attempts = 20;

    public float Rms { get; } = Level.Rms(Samples);

    /// <summary>An excerpt that is not a pause, looped if the sound is too short.</summary>
    public float[] AudibleLoop(int length, Random random, out int start)
    {
        float[] excerpt = new float[length];
        for (int attempt = 0; ; attempt++)
        {
            start = attempt < Attempts ? random.Next(Samples.Length) : TensorPrimitives.IndexOfMaxMagnitude(Samples);
            for (int filled = 0, from = start; filled < length; from = 0)
            {
                int count = Math.Min(Samples.Length - from, length - filled);
                Samples.AsSpan(from, count).CopyTo(excerpt.AsSpan(filled));
                filled += count;
            }

            if (attempt == Attempts || Level.Rms(excerpt) > AudibleShare * Rms)
            {
                return excerpt;
            }
        }
    }

    /// <summary>The start of an excerpt that lies inside the sound and, if one is found soon, is not a pause.</summary>
    public int AudibleStart(int length, Random random)
    {
        length = Math.Min(length, Samples.Length);
        for (int attempt = 0; ; attempt++)
        {
            int start = random.Next(Samples.Length - length + 1);
            if (attempt == Attempts || Level.Rms(Samples.AsSpan(start, length)) > AudibleShare * Rms)
            {
                return start;
            }
        }
    }
}
