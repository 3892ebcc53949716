using System.Numerics;
using Afp.UserInput;

namespace Afp.Denoiser.Restoration;

/// <summary>
/// Learns the filter that turns a reference recording of the noise into the noise in the input, and subtracts what it
/// predicts. Past the end of the reference, the input is left as it is.
/// </summary>
internal sealed class LmsCanceller : BlockSource
{
    private const int BlockFrames = 4096;
    private const double UsualFilterSeconds = 0.008;
    private const double UsualNormalisedStep = 0.008;
    private const double UsualPlainStep = 0.005;

    // Unless the user fixes the step it starts larger and settles: quick to learn, then little disturbed by the music.
    private const double LargestNormalisedStep = 0.3;

    private readonly IAudioSource _source;
    private readonly IAudioSource _reference;
    private readonly RestorationOptions _options;
    private readonly bool _isPlain;
    private readonly int _sampleRate;
    private readonly float[][] _weights;
    private readonly float[][] _history;
    private readonly float[] _block;
    private readonly float[] _incoming;
    private readonly double[] _usualEnergy;
    private readonly long[] _samplesLearned;
    private readonly float[] _pendingGain;
    private int _owed;

    public LmsCanceller(IAudioSource source, IAudioSource reference, RestorationOptions options)
    {
        (_source, _reference, _options, _isPlain, _sampleRate) = (source, reference, options, options.Form == Forms.Plain, source.SampleRate);
        Channels = source.Channels;
        int taps = options.Taps ?? Math.Max(16, (int)(UsualFilterSeconds * SampleRate));
        _weights = Spectral.StftFrame.Planes(Channels, taps);
        _history = Spectral.StftFrame.Planes(reference.Channels, taps + BlockFrames);

        // An eighth of the filter looks ahead, since the reference may hear the noise a little later than the input does.
        _owed = taps / 8;
        (_block, _incoming) = (new float[BlockFrames * Channels], new float[(BlockFrames + _owed) * reference.Channels]);
        (_usualEnergy, _samplesLearned, _pendingGain) = (new double[Channels], new long[Channels], new float[Channels]);
    }

    public override int SampleRate => _sampleRate;

    public override int Channels { get; }

    protected override ReadOnlyMemory<float> NextBlock()
    {
        int frames = _source.Fill(_block) / Channels, taps = _weights[0].Length;
        Span<float> incoming = _incoming.AsSpan(0, (BlockFrames + _owed) * _reference.Channels);
        incoming[_reference.Fill(incoming)..].Clear();
        for (int channel = 0; channel < _history.Length; channel++)
        {
            _history[channel].AsSpan(BlockFrames).CopyTo(_history[channel]);
            Interleaving.Extract(incoming, channel, _history.Length, _history[channel].AsSpan(taps - _owed));
        }

        _owed = 0;
        for (int channel = 0; channel < Channels; channel++)
        {
            Cancel(channel, frames);
        }

        return _block.AsMemory(0, frames * Channels);
    }

    // The last sample's update and this one's prediction share one pass over the weights.
    private static float UpdateAndPredict(Span<float> weights, ReadOnlySpan<float> earlier, float gain, ReadOnlySpan<float> recent)
    {
        Span<Vector<float>> taps = weights.AsVectors();
        ReadOnlySpan<Vector<float>> before = earlier.AsVectors()[..taps.Length], now = recent.AsVectors()[..taps.Length];
        Vector<float> gains = new(gain), even = default, odd = default;
        for (int i = 0; i < taps.Length; i++)
        {
            Vector<float> updated = taps[i] = Vector.MultiplyAddEstimate(before[i], gains, taps[i]);
            (even, odd) = (odd, Vector.MultiplyAddEstimate(updated, now[i], even));
        }

        float sum = Vector.Sum(even + odd);
        for (int i = taps.Length * Vector<float>.Count; i < weights.Length; i++)
        {
            sum += (weights[i] += gain * earlier[i]) * recent[i];
        }

        return sum;
    }

    private void Cancel(int channel, int frames)
    {
        Span<float> weights = _weights[channel], history = _history[channel % _history.Length];
        int taps = weights.Length;
        double energy = Level.Energy(history[..taps]);
        for (int frame = 0; frame < frames; frame++)
        {
            ReadOnlySpan<float> recent = history.Slice(frame + 1, taps);
            energy += ((double)recent[^1] * recent[^1]) - ((double)history[frame] * history[frame]);
            ref float sample = ref _block[(frame * Channels) + channel];
            float predicted = UpdateAndPredict(weights, history.Slice(frame, taps), _pendingGain[channel], recent), error = sample - predicted;
            if (!(Math.Abs(error) < 1e12f))
            {
                throw new UsageException("the adaptive filter ran away; use a smaller --step");
            }

            _pendingGain[channel] = (float)(error * Step(channel, energy, error, taps));
            sample -= (float)_options.Strength * predicted;
        }
    }

    private double Step(int channel, double energy, float error, int taps)
    {
        if (_isPlain)
        {
            return _options.Step ?? UsualPlainStep;
        }

        // The second term holds the filter still where the reference is far quieter than usual, or than the music.
        _usualEnergy[channel] += (energy + (0.01 * taps * error * error) - _usualEnergy[channel]) * (1.0 / Math.Min(_sampleRate, ++_samplesLearned[channel]));
        double step = _options.Step ?? Math.Clamp(1.5 * taps / _samplesLearned[channel], UsualNormalisedStep, LargestNormalisedStep);
        return step / (Math.Max(energy, 0) + (0.1 * _usualEnergy[channel]) + 1e-20);
    }
}
