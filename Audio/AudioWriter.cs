using System.Numerics.Tensors;
using Afp.Audio.Compressed;
using NAudio.Wave;

namespace Afp.Audio;

/// <summary>Writes audio files, whole or not at all. WAV holds 32-bit floats, so that nothing is rounded.</summary>
internal static class AudioWriter
{
    private const int BlockFrames = 8192;

    public static void CheckExtension(string path)
    {
        if (Container(path) is not ("wav" or "flac" or "mp3"))
        {
            throw new AudioException(path, "the output must end in .wav, .flac or .mp3");
        }
    }

    /// <summary>
    /// Audio that would pass full scale is turned down as a whole, not clipped. Returns the gain that this took: 1 or less.
    /// </summary>
    public static float Write(string path, IAudioSource source, CancellationToken cancellation = default)
    {
        CheckExtension(path);
        using var output = new OutputFile(path);

        // The peak is known only at the end, so the samples wait in a second file on the same disk.
        using var scratch = new OutputFile(path);
        try
        {
            var held = new HeldAudio(source, scratch.Stream, cancellation);
            float gain = held.Peak > 1 ? 0.999f / held.Peak : 1;
            Encode(held.Open(), gain, Container(path), output.Stream, cancellation);
            output.Commit();
            return gain;
        }
        catch (Exception failure) when (OutputFile.IsWriteFailure(failure) || failure is InvalidDataException)
        {
            throw OutputFile.CannotWrite(path, failure);
        }
    }

    private static string Container(string path) => Path.GetExtension(path).TrimStart('.').ToLowerInvariant();

    private static void Encode(IAudioSource samples, float gain, string container, Stream stream, CancellationToken cancellation)
    {
        WaveFormat format = WaveFormat.CreateIeeeFloatWaveFormat(samples.SampleRate, samples.Channels);
        using WaveFileWriter? wav = container == "wav" ? new(stream, format, new() { EnableRf64 = true }) : null;
        using SoundFlowEncoder? encoder = wav is null ? new(stream, container, samples.SampleRate, samples.Channels) : null;
        float[] block = new float[BlockFrames * samples.Channels];
        while (samples.Fill(block) is > 0 and int count)
        {
            cancellation.ThrowIfCancellationRequested();
            Span<float> scaled = block.AsSpan(0, count);
            TensorPrimitives.Multiply(scaled, gain, scaled);
            wav?.Write(MemoryMarshal.AsBytes(scaled));
            encoder?.Write(scaled);
        }

        encoder?.Finish();
        if (container == "flac")
        {
            FlacHeader.Complete(stream);
        }
    }
}
