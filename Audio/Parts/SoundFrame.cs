namespace Afp.Audio.Parts;

/// <summary>Some interleaved samples, as a decoder makes them. They are valid until the next frame is asked for.</summary>
internal readonly record struct SoundFrame(ReadOnlyMemory<float> Samples, int SampleRate, int Channels)
{
    public const int UsualSamples = 16384;

    /// <summary>When it begins by its container's clock, if there is one.</summary>
    public double? ClockSeconds { get; init; }

    /// <summary>Whether it is silence that stands for a gap, and no part of the input's audio.</summary>
    public bool IsGap { get; init; }

    /// <summary>How many samples of each channel it stands for.</summary>
    public long Length => SkippedLength + (Samples.Length / Channels);

    public double Seconds => (double)Length / SampleRate;

    private long SkippedLength { get; init; }

    /// <summary>A frame of this format with no samples, which stands for so many that were not decoded.</summary>
    public SoundFrame Skipping(long length) => new(default, SampleRate, Channels) { SkippedLength = length };

    /// <summary>Silence of this format, which stands for a gap.</summary>
    public IEnumerable<SoundFrame> Silence(long length)
    {
        float[] zeros = new float[UsualSamples / Channels * Channels];
        for (long left = length * Channels; left > 0; left -= zeros.Length)
        {
            yield return new SoundFrame(zeros.AsMemory(0, (int)Math.Min(left, zeros.Length)), SampleRate, Channels) { IsGap = true };
        }
    }

    /// <summary>A seek ends later than it was asked to only across a gap, so what is wanted of a skipped stretch is silence.</summary>
    public IEnumerable<SoundFrame> Slice(long from, long to) =>
        SkippedLength > 0 ? Silence(to - from) : [this with { Samples = Samples[((int)from * Channels)..((int)to * Channels)] }];

    public static IEnumerable<SoundFrame> AllOf(IAudioSource source)
    {
        float[] samples = new float[UsualSamples];
        while (source.Read(samples) is > 0 and int count)
        {
            yield return new SoundFrame(samples.AsMemory(0, count), source.SampleRate, source.Channels);
        }
    }
}
