using System.Numerics.Tensors;
using Afp.Dsp;

namespace Afp.Recognition.Comparing;

/// <summary>Mono samples in a scratch file, so that hours of them can be read at any place. Half precision keeps quiet sound as well as loud.</summary>
internal sealed class Spool(int sampleRate) : IDisposable
{
    private const int SampleBytes = 2;
    private const int BlockSamples = 1 << 16;

    private readonly FileStream _file = TemporaryFile.Open();

    public int SampleRate => sampleRate;

    public long Length { get; private set; }

    public void Fill(IAudioSource audio)
    {
        float[] samples = new float[BlockSamples];
        var halves = new Half[BlockSamples];
        while (audio.Fill(samples) is > 0 and int count)
        {
            TensorPrimitives.Clamp(samples, (float)Half.MinValue, (float)Half.MaxValue, samples);
            TensorPrimitives.ConvertToHalf(samples, halves);
            RandomAccess.Write(_file.SafeFileHandle, MemoryMarshal.AsBytes(halves.AsSpan(0, count)), Length * SampleBytes);
            Length += count;
        }
    }

    /// <summary>What lies beyond either end is silence.</summary>
    public void Read(long start, Span<float> samples)
    {
        int before = (int)Math.Clamp(-start, 0, samples.Length);
        using var halves = new Pooled<Half>(samples.Length - before);
        int count = RandomAccess.Read(_file.SafeFileHandle, MemoryMarshal.AsBytes(halves.Span), Math.Max(0, start) * SampleBytes) / SampleBytes;
        samples.Clear();
        TensorPrimitives.ConvertToSingle(halves.Span[..count], samples[before..]);
    }

    /// <summary>Reads from the first sample to the last.</summary>
    public SampleReader NewReader()
    {
        long position = 0;
        return samples =>
        {
            int count = (int)Math.Min(samples.Length, Length - position);
            Read(position, samples[..count]);
            position += count;
            return count;
        };
    }

    public void Dispose() => _file.Dispose();
}
