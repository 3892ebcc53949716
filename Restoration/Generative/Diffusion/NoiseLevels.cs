using System.Numerics.Tensors;
using Afp.Audio;
using Afp.Restoration.Spectral;

namespace Afp.Restoration.Generative.Diffusion;

/// <summary>The RMS of a recording's noise in each second, from <see cref="MinimumStatistics"/>. That looks at each frequency alone, so the music need never pause.</summary>
internal sealed class NoiseLevels
{
    private readonly List<float> _levels = [];
    private readonly double _spacingSeconds;
    private readonly double _lagSeconds;

    public NoiseLevels(IAudioSource recording, CancellationToken cancellation)
    {
        StftShape shape = StftShape.For(recording.SampleRate);
        var statistics = new MinimumStatistics(shape, recording.Channels);
        float Rms() => MathF.Sqrt(statistics.Next().Average(power => TensorPrimitives.Average(power.AsSpan(0, shape.Bins))));

        int spacingFrames = shape.Frames(seconds: 1);
        (_spacingSeconds, _lagSeconds) = (spacingFrames * shape.HopSeconds, statistics.LookAheadSeconds);
        foreach ((int index, StftFrame frame) in StftReader.Frames(recording, shape).Index())
        {
            cancellation.ThrowIfCancellationRequested();
            statistics.Observe(frame);
            if ((index + 1) % spacingFrames == 0)
            {
                _levels.Add(Rms());
            }
        }

        _levels.Add(Rms());
    }

    public float At(double seconds) => _levels[Math.Min(_levels.Count - 1, (int)((seconds + _lagSeconds) / _spacingSeconds))];
}
