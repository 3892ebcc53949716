namespace Afp.Audio;

/// <summary>A stream of interleaved samples, with full scale at ±1.</summary>
internal interface IAudioSource
{
    int SampleRate { get; }

    int Channels { get; }

    /// <summary>Writes whole frames and returns the number of samples, which is 0 only at the end.</summary>
    int Read(Span<float> samples);
}
