using System.Numerics;

namespace Afp.Audio;

/// <summary>Averages the channels. A front pair wired in opposite phase is subtracted, since its sum is silence.</summary>
internal sealed class DownMixer(IAudioSource source) : BlockSource
{
    private const int BlockFrames = 2048;
    private const double OppositeCorrelation = -0.8;

    // About five seconds of memory at 44.1 kHz: long enough that a wide stereo effect does not flip the mix.
    private const double MemoryPerBlock = 0.99;

    private readonly float[] _interleaved = new float[BlockFrames * source.Channels];
    private readonly float[] _mono = new float[BlockFrames];
    private double _cross;
    private double _leftEnergy;
    private double _rightEnergy;

    public override int SampleRate => source.SampleRate;

    public override int Channels => 1;

    protected override ReadOnlyMemory<float> NextBlock()
    {
        int count = source.Fill(_interleaved), channels = source.Channels;
        _interleaved.AsSpan(count).Clear();
        Array.Clear(_mono);

        // Further channels are summed, and the front pair is moved together.
        for (int frame = 0; channels > 2 && frame < BlockFrames; frame++)
        {
            foreach (float sample in _interleaved.AsSpan((frame * channels) + 2, channels - 2))
            {
                _mono[frame] += sample;
            }

            _interleaved.AsSpan(frame * channels, 2).CopyTo(_interleaved.AsSpan(2 * frame));
        }

        AddFrontPair();
        return _mono.AsMemory(0, count / channels);
    }

    private void AddFrontPair()
    {
        Span<Vector<float>> pairs = _interleaved.AsSpan(0, 2 * BlockFrames).AsVectors(), mono = _mono.AsSpan().AsVectors();
        Vector<float> cross = default, leftEnergy = default, rightEnergy = default;
        for (int i = 0; i < pairs.Length; i += 2)
        {
            (Vector<float> left, Vector<float> right) = Lanes.Unzip(pairs[i], pairs[i + 1]);
            cross += left * right;
            leftEnergy += left * left;
            rightEnergy += right * right;
            (pairs[i], pairs[i + 1]) = (left, right);
        }

        _cross = (MemoryPerBlock * _cross) + Vector.Sum(cross);
        _leftEnergy = (MemoryPerBlock * _leftEnergy) + Vector.Sum(leftEnergy);
        _rightEnergy = (MemoryPerBlock * _rightEnergy) + Vector.Sum(rightEnergy);
        float rightGain = _cross < OppositeCorrelation * Math.Sqrt(_leftEnergy * _rightEnergy) ? -1 : 1, share = 1f / source.Channels;
        for (int i = 0; i < mono.Length; i++)
        {
            mono[i] = (mono[i] + pairs[2 * i] + (pairs[(2 * i) + 1] * rightGain)) * share;
        }
    }
}
