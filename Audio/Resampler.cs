namespace Afp.Audio;

/// <summary>Changes the sample rate without aliasing and without delay.</summary>
internal sealed class Resampler : BlockSource
{
    private readonly IAudioSource _source;
    private readonly RateFilter _filter;
    private readonly float[] _incoming;
    private readonly float[] _filtered;
    private readonly float[] _outgoing;

    // Each channel's inputs, from the first tap of the next block's first output.
    private readonly float[][] _planes;
    private int _buffered;
    private bool _hasSourceEnded;

    public Resampler(IAudioSource source, int sampleRate)
    {
        _source = source;
        SampleRate = sampleRate;
        _filter = RateFilter.Between(source.SampleRate, sampleRate);
        _planes = [.. Enumerable.Range(0, source.Channels).Select(_ => new float[_filter.InputsRead])];
        _incoming = new float[_filter.InputsRead * source.Channels];
        _filtered = new float[_filter.OutputsWritten];
        _outgoing = new float[_filter.BlockOutputs * source.Channels];
        _buffered = _filter.Lead;
    }

    public override int SampleRate { get; }

    public override int Channels => _planes.Length;

    public static float[] Convert(ReadOnlyMemory<float> mono, int fromRate, int toRate) =>
        new MemorySource(mono, fromRate).ToRate(toRate).ReadAll();

    protected override ReadOnlyMemory<float> NextBlock()
    {
        Refill();
        long inputs = Math.Min(_buffered - _filter.Lead, _filter.BlockInputs);
        if (inputs <= 0)
        {
            return default;
        }

        int outputs = (int)(((inputs * SampleRate) + _source.SampleRate - 1) / _source.SampleRate);
        for (int channel = 0; channel < Channels; channel++)
        {
            Span<float> plane = _planes[channel];
            _filter.Apply(plane, _filtered, outputs);
            Interleaving.Insert(_filtered.AsSpan(0, outputs), channel, Channels, _outgoing);
            plane[_filter.BlockInputs..].CopyTo(plane);
        }

        _buffered -= _filter.BlockInputs;
        return _outgoing.AsMemory(0, outputs * Channels);
    }

    /// <summary>Fills the planes, with silence past the source's end.</summary>
    private void Refill()
    {
        int kept = Math.Max(0, _buffered);
        int wanted = _filter.InputsRead - kept;
        int frames = _hasSourceEnded ? 0 : _source.Fill(_incoming.AsSpan(0, wanted * Channels)) / Channels;
        for (int channel = 0; channel < Channels; channel++)
        {
            Span<float> room = _planes[channel].AsSpan(kept);
            Interleaving.Extract(_incoming, channel, Channels, room[..frames]);
            room[frames..].Clear();
        }

        _buffered = kept + frames;
        _hasSourceEnded = frames < wanted;
    }
}
