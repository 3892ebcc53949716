namespace Afp.Audio.Parts;

/// <summary>Some interleaved samples, as a decoder makes them. They are valid until the next frame is asked for.</summary>
internal readonly record struct SoundFrame(ReadOnlyMemory<float> Samples, int SampleRate, int Channels)
{
    public const int UsualSamples = 16384;

    /// <summary>When it begins by its container's clock, if there is one.</summary>
    public double? ClockSeconds { get; init; }

    /// <summary>Whether it is silence that stands for a gap, and no part of the input's audio.</summary>
    public bool IsGap { get; init; }

    public double Seconds => (double)Samples.Length / Channels / SampleRate;

    public static IEnumerable<SoundFrame> AllOf(IAudioSource source)
    {
        float[] samples = new float[UsualSamples];
        while (source.Read(samples) is > 0 and int count)
        {
            yield return new SoundFrame(samples.AsMemory(0, count), source.SampleRate, source.Channels);
        }
    }
}
