namespace Afp.Audio;

/// <summary>Ways to chain and drain sources.</summary>
internal static class AudioSources
{
    public static IAudioSource ToMono(this IAudioSource source, int sampleRate) =>
        (source.Channels == 1 ? source : new DownMixer(source)).ToRate(sampleRate);

    public static IAudioSource ToRate(this IAudioSource source, int sampleRate) =>
        source.SampleRate == sampleRate ? source : new Resampler(source, sampleRate);

    /// <summary>Reads until the buffer is full or the source ends.</summary>
    public static int Fill(this IAudioSource source, Span<float> samples)
    {
        int filled = 0;
        while (samples.Length - filled >= source.Channels && source.Read(samples[filled..]) is > 0 and int count)
        {
            filled += count;
        }

        return filled;
    }

    public static float[] ReadAll(this IAudioSource source, int mostSamples = int.MaxValue)
    {
        float[] samples = new float[Math.Min(mostSamples, source.Channels << 16)];
        int filled = 0;
        while ((filled += source.Fill(samples.AsSpan(filled))) == samples.Length && filled < mostSamples)
        {
            Array.Resize(ref samples, (int)Math.Min(mostSamples, 2L * filled));
        }

        return samples[..filled];
    }
}
