using System.Numerics;

namespace Afp.Audio;

/// <summary>Changes the sample rate without aliasing and without delay.</summary>
internal sealed class Resampler : IAudioSource
{
    private const int BlockFrames = 4096;

    private readonly IAudioSource _source;
    private readonly SincKernel _kernel;
    private readonly float[][] _planes;
    private readonly float[] _incoming;

    // After so many outputs the phases repeat, and so many inputs have gone by.
    private readonly int _periodOutputs;
    private readonly int _periodInputs;
    private int _buffered;

    // The next output's first tap, and how far past its centre sample it lies, in input samples over SampleRate.
    private int _position;
    private int _fraction;
    private int _end = int.MaxValue;

    public Resampler(IAudioSource source, int sampleRate)
    {
        _source = source;
        SampleRate = sampleRate;
        _kernel = SincKernel.Between(source.SampleRate, sampleRate);
        _planes = [.. Enumerable.Range(0, source.Channels).Select(_ => new float[BlockFrames + (2 * _kernel.Length)])];
        _incoming = new float[BlockFrames * source.Channels];
        _buffered = _kernel.Lead;
        int periodsPerSecond = (int)BigInteger.GreatestCommonDivisor(source.SampleRate, sampleRate);
        _periodOutputs = sampleRate / periodsPerSecond;
        _periodInputs = source.SampleRate / periodsPerSecond;
    }

    public int SampleRate { get; }

    public int Channels => _planes.Length;

    public static float[] Convert(ReadOnlyMemory<float> mono, int fromRate, int toRate) =>
        new MemorySource(mono, fromRate).ToRate(toRate).ReadAll();

    public int Read(Span<float> samples)
    {
        while (_position + _kernel.Length > _buffered && _end == int.MaxValue)
        {
            Refill();
        }

        long inputsLeft = Math.Min(_end, _buffered - _kernel.Length + 1) - _position;
        long outputsLeft = ((inputsLeft * SampleRate) - _fraction + _source.SampleRate - 1) / _source.SampleRate;
        int count = (int)Math.Clamp(outputsLeft, 0, samples.Length / Channels);
        for (int channel = 0; channel < Channels && count > 0; channel++)
        {
            Filter(_planes[channel].AsSpan(_position), samples[channel..], count);
        }

        (long inputs, long fraction) = Math.DivRem(_fraction + ((long)count * _source.SampleRate), SampleRate);
        _position += (int)inputs;
        _fraction = (int)fraction;
        return count * Channels;
    }

    // Phase by phase, since the taps of all phases together overflow the processor's first cache.
    private void Filter(ReadOnlySpan<float> input, Span<float> output, int count)
    {
        (int wholeStep, int fractionStep) = Math.DivRem(_source.SampleRate, SampleRate);
        (int periods, int rest) = Math.DivRem(count, _periodOutputs);
        float phasesPerFraction = (float)_kernel.Phases / SampleRate;
        int position = 0;
        int fraction = _fraction;
        for (int first = 0; first < Math.Min(count, _periodOutputs); first++)
        {
            int phase = (int)((fraction * phasesPerFraction) + 0.5f);
            _kernel.Apply(phase, input[position..], _periodInputs, output[(first * Channels)..], _periodOutputs * Channels, first < rest ? periods + 1 : periods);
            position += wholeStep;
            fraction += fractionStep;
            if (fraction >= SampleRate)
            {
                fraction -= SampleRate;
                position++;
            }
        }
    }

    private void Refill()
    {
        int kept = _buffered - _position, frames = _source.Read(_incoming) / Channels;
        for (int channel = 0; channel < _planes.Length; channel++)
        {
            Span<float> plane = _planes[channel];
            plane.Slice(_position, kept).CopyTo(plane);
            if (frames == 0)
            {
                plane[kept..].Clear();
            }

            Interleaving.Extract(_incoming, channel, Channels, plane.Slice(kept, frames));
        }

        _position = 0;
        _buffered = kept + (frames == 0 ? _kernel.Length : frames);
        if (frames == 0)
        {
            _end = kept - _kernel.Lead;
        }
    }
}
