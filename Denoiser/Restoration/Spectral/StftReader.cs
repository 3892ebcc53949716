using System.Numerics;

namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>Cuts a source into frames. The first ends one hop into the sound, so that every sample lies under four frames.</summary>
internal sealed class StftReader(IAudioSource source, StftShape shape)
{
    private readonly RealFft _fft = RealFft.Of(shape.Size);
    private readonly float[] _window = Hann.RootWindow(shape.Size);
    private readonly float[][] _samples = StftFrame.Planes(source.Channels, shape.Size);
    private readonly float[] _incoming = new float[shape.Hop * source.Channels];
    private readonly float[] _windowed = new float[shape.Size];
    private long _frames;

    /// <summary>For each channel.</summary>
    public long SamplesRead { get; private set; }

    public static IEnumerable<StftFrame> Frames(IAudioSource source, StftShape shape)
    {
        var reader = new StftReader(source, shape);
        for (var frame = new StftFrame(source.Channels, shape.PaddedBins); reader.Read(frame);)
        {
            yield return frame;
        }
    }

    public bool Read(StftFrame frame)
    {
        int count = SamplesRead < _frames * shape.Hop ? 0 : source.Fill(_incoming);
        _incoming.AsSpan(count).Clear();
        SamplesRead += count / source.Channels;
        long start = (++_frames * shape.Hop) - shape.Size;
        if (start >= SamplesRead || SamplesRead == 0)
        {
            return false;
        }

        frame.IsWhole = start >= 0 && count == _incoming.Length;
        for (int channel = 0; channel < _samples.Length; channel++)
        {
            Span<float> samples = _samples[channel];
            samples[shape.Hop..].CopyTo(samples);
            Interleaving.Extract(_incoming, channel, _samples.Length, samples[^shape.Hop..]);
            TensorPrimitives.Multiply(samples, _window, _windowed);
            _fft.Forward(_windowed, frame.Re[channel], frame.Im[channel]);
            Span<Vector<float>> re = frame.Re[channel].AsSpan().AsVectors(), im = frame.Im[channel].AsSpan().AsVectors(), power = frame.Power[channel].AsSpan().AsVectors();
            for (int i = 0; i < power.Length; i++)
            {
                power[i] = ((re[i] * re[i]) + (im[i] * im[i])) * (2f / shape.Size);
            }
        }

        return true;
    }
}
