namespace Afp.Audio;

/// <summary>Changes the sample rate without aliasing and without delay.</summary>
internal sealed class Resampler : IAudioSource
{
    private const int BlockFrames = 4096;

    private readonly IAudioSource _source;
    private readonly SincKernel _kernel;
    private readonly float[][] _planes;
    private readonly float[] _incoming;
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

        (int wholeStep, int fractionStep) = Math.DivRem(_source.SampleRate, SampleRate);
        float phasesPerFraction = (float)_kernel.Phases / SampleRate;
        int written = 0, stop = Math.Min(_end, _buffered - _kernel.Length + 1);
        while (_position < stop && written + _planes.Length <= samples.Length)
        {
            int phase = (int)((_fraction * phasesPerFraction) + 0.5f);
            foreach (float[] plane in _planes)
            {
                samples[written++] = _kernel.Apply(plane.AsSpan(_position), phase);
            }

            _position += wholeStep;
            if ((_fraction += fractionStep) >= SampleRate)
            {
                _fraction -= SampleRate;
                _position++;
            }
        }

        return written;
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
