using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration.Generative.Diffusion;

/// <summary>The RMS of a recording's noise in each second, from <see cref="MinimumStatistics"/>. That looks at each frequency alone, so the music need never pause.</summary>
internal sealed class NoiseLevels
{
    private readonly List<float> _levels = [];
    private readonly double _spacingSeconds;

    public NoiseLevels(IAudioSource recording, CancellationToken cancellation)
    {
        StftShape shape = StftShape.For(recording.SampleRate);
        var statistics = new MinimumStatistics(shape, recording.Channels);
        int spacingFrames = shape.Frames(seconds: 1);
        int aheadFrames = shape.Frames(statistics.LookAheadSeconds);
        _spacingSeconds = spacingFrames * shape.HopSeconds;

        long NextFrame() => ((long)_levels.Count * spacingFrames) + (spacingFrames / 2);
        void AddLevel() => _levels.Add(MathF.Sqrt(statistics.At(NextFrame()).Average(power => TensorPrimitives.Average(power.AsSpan(0, shape.Bins)))));

        long frames = 0;
        foreach (StftFrame frame in StftReader.Frames(recording, shape))
        {
            cancellation.ThrowIfCancellationRequested();
            statistics.Observe(frame);
            if (++frames == NextFrame() + aheadFrames)
            {
                AddLevel();
            }
        }

        do
        {
            AddLevel();
        }
        while (NextFrame() < frames);
    }

    /// <summary>The level that half of the recording reaches.</summary>
    public float Usual => _levels.Order().ElementAt(_levels.Count / 2);

    public float At(double seconds) => _levels[Math.Clamp((int)(seconds / _spacingSeconds), 0, _levels.Count - 1)];
}
