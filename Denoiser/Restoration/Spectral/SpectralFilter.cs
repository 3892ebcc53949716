namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>
/// Applies a rule's gains, raised to <paramref name="strength"/>, keeping the phase. The output has the input's
/// length and no delay.
/// </summary>
internal sealed class SpectralFilter(IAudioSource source, StftShape shape, IGainRule rule, double strength) : BlockSource
{
    private const int FramesBehind = 4;

    // Bounds the frames held at extreme rates and channel counts.
    private const int MostHeldBins = 1 << 24;

    private readonly StftReader _reader = new(source, shape);
    private readonly StftFrame?[] _ring = new StftFrame?[
        (2 * FramesBehind) + 1 + Math.Min(shape.Frames(rule.LookAheadSeconds), MostHeldBins / shape.Bins / source.Channels)];

    private readonly float[] _window = [.. Hann.RootWindow(shape.Size).Select(weight => weight * 2 / StftShape.Overlap)];
    private readonly float[][] _gains = StftFrame.Planes(source.Channels, shape.PaddedBins);
    private readonly float[][] _sums = StftFrame.Planes(source.Channels, shape.Size);
    private readonly float[] _frame = new float[shape.Size];
    private readonly float[] _block = new float[shape.Hop * source.Channels];
    private long _read;
    private long _present;
    private bool _ended;

    public override int SampleRate => source.SampleRate;

    public override int Channels => source.Channels;

    protected override ReadOnlyMemory<float> NextBlock()
    {
        while (true)
        {
            while (!_ended && _read - _present < _ring.Length - FramesBehind)
            {
                StftFrame upcoming = _ring[_read % _ring.Length] ??= new StftFrame(Channels, shape.PaddedBins);
                _ended = !_reader.Read(upcoming);
                if (!_ended)
                {
                    rule.Observe(upcoming);
                    _read++;
                }
            }

            if (_present == _read)
            {
                return default;
            }

            Synthesise();
            long start = (++_present * shape.Hop) - shape.Size;
            if (start >= 0)
            {
                return _block.AsMemory(0, (int)Math.Min(shape.Hop, _reader.SamplesRead - start) * Channels);
            }
        }
    }

    private StftFrame At(int distance) => _ring[Math.Clamp(_present + distance, 0, _read - 1) % _ring.Length]!;

    private void Synthesise()
    {
        rule.Decide(At, _gains);
        StftFrame frame = At(0);
        for (int channel = 0; channel < Channels; channel++)
        {
            Span<float> gains = _gains[channel], sums = _sums[channel];
            if (strength != 1)
            {
                TensorPrimitives.Max(gains, 1e-6f, gains);
                TensorPrimitives.Pow(gains, (float)strength, gains);
            }

            TensorPrimitives.Multiply(frame.Re[channel], gains, frame.Re[channel]);
            TensorPrimitives.Multiply(frame.Im[channel], gains, frame.Im[channel]);
            RealFft.Of(shape.Size).Inverse(frame.Re[channel], frame.Im[channel], _frame);
            TensorPrimitives.MultiplyAdd(_frame, _window, sums, sums);
            Interleaving.Insert(sums[..shape.Hop], channel, Channels, _block);
            sums[shape.Hop..].CopyTo(sums);
            sums[^shape.Hop..].Clear();
        }
    }
}
