namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>The noise's power in each channel and bin.</summary>
internal interface INoiseEstimate
{
    double LookAheadSeconds => 0;

    void Observe(StftFrame upcoming)
    {
    }

    /// <summary>Called once for each frame, in order.</summary>
    float[][] Next();
}

/// <summary>The mean power of a recording of the noise alone.</summary>
internal sealed class AverageNoise : INoiseEstimate
{
    private readonly float[][] _power;

    public AverageNoise(IAudioSource noise, StftShape shape)
    {
        _power = StftFrame.Planes(noise.Channels, shape.PaddedBins);
        var reader = new StftReader(noise, shape);
        for (var frame = new StftFrame(noise.Channels, shape.PaddedBins); reader.Read(frame);)
        {
            for (int channel = 0; channel < _power.Length; channel++)
            {
                TensorPrimitives.Add(_power[channel], frame.Power[channel], _power[channel]);
            }
        }

        // Every sample counts equally over the frames that hold it, so this is right even for a stretch shorter than one.
        IsEmpty = reader.SamplesRead == 0;
        Array.ForEach(_power, power => TensorPrimitives.Multiply(power, (float)shape.Hop / Math.Max(1, reader.SamplesRead), power));
    }

    public bool IsEmpty { get; }

    public float[][] Next() => _power;
}

/// <summary>Each frame's own noise, from a recording made at the same time. Past its end there is none.</summary>
internal sealed class InstantNoise(IAudioSource noise, StftShape shape) : INoiseEstimate
{
    private readonly StftReader _reader = new(noise, shape);
    private readonly StftFrame _frame = new(noise.Channels, shape.PaddedBins);
    private readonly float[][] _none = StftFrame.Planes(noise.Channels, shape.PaddedBins);

    public float[][] Next() => _reader.Read(_frame) ? _frame.Power : _none;
}
