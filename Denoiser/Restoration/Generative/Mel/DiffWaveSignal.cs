using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration.Generative.Mel;

/// <summary>The form in which DiffWave draws the sound of one mel spectrogram. Shapes are channels × time × bins.</summary>
internal interface IDiffWaveSignal
{
    long[] Shape { get; }

    /// <summary>The RMS of its values.</summary>
    double Spread { get; }

    /// <summary>See <see cref="NoiseSchedule.Sample"/>.</summary>
    double FreeSpread { get; }

    /// <summary>The mel spectrogram, as the network gets it.</summary>
    float[] Condition { get; }

    long[] ConditionShape { get; }

    static IDiffWaveSignal For(MelSpectrogram mel, bool isBanded) => isBanded ? new BandedSignal(mel) : new PlainSignal(mel);

    float[] Encode(float[] samples);

    float[] Decode(float[] signal);
}

/// <summary>The samples themselves, as in the paper. Each frame has the hop of them that lies around its centre.</summary>
internal sealed class PlainSignal(MelSpectrogram mel) : IDiffWaveSignal
{
    private static readonly int LeadSamples = (MelSpectrogram.Shape.Size - MelSpectrogram.Shape.Hop) / 2;

    public long[] Shape => [1, mel.Frames * MelSpectrogram.Shape.Hop, 1];

    public double Spread => MelSpectrogram.UsualRms;

    public double FreeSpread => 0;

    public float[] Condition { get; } = MelSpectrogram.ForNetwork(mel.Levels);

    public long[] ConditionShape => [1, mel.Frames, MelSpectrogram.Bands];

    public float[] Encode(float[] samples) => [.. new float[LeadSamples], .. samples, .. new float[LeadSamples]];

    public float[] Decode(float[] signal) => signal[LeadSamples..^LeadSamples];
}

/// <summary>
/// A complex waveform for each bin of the STFT, divided by the magnitude that the mel spectrogram gives it. A network that is too small
/// to build a filter for every note can then learn the same thing in all bands: how they must agree, to be one steady sound.
/// </summary>
internal sealed class BandedSignal : IDiffWaveSignal
{
    /// <summary>All but the last, at the Nyquist frequency.</summary>
    public const int Bins = 512;

    // Well under the noise that sampling starts from.
    private const float PartSpread = 0.3f;

    private readonly int _frames;
    private readonly float[] _units;

    public BandedSignal(MelSpectrogram mel)
    {
        _frames = mel.Frames;
        _units = mel.BinMagnitudes(rounds: 1);

        float[] levels = WithoutNyquist(_units);
        TensorPrimitives.Log(levels, levels);
        Condition = MelSpectrogram.ForNetwork(levels);
        TensorPrimitives.Divide(_units, PartSpread * MathF.Sqrt(2), _units);
    }

    public long[] Shape => [2, _frames, Bins];

    public double Spread => PartSpread;

    public double FreeSpread => PartSpread;

    public float[] Condition { get; }

    public long[] ConditionShape => [1, _frames, Bins];

    public float[] Encode(float[] samples)
    {
        Spectra spectra = Spectra.Of(samples, MelSpectrogram.Shape);
        TensorPrimitives.Divide(spectra.Re, _units, spectra.Re);
        TensorPrimitives.Divide(spectra.Im, _units, spectra.Im);
        return [.. WithoutNyquist(spectra.Re), .. WithoutNyquist(spectra.Im)];
    }

    public float[] Decode(float[] signal)
    {
        var spectra = new Spectra(MelSpectrogram.Shape, _frames);
        for (int frame = 0; frame < _frames; frame++)
        {
            signal.AsSpan(frame * Bins, Bins).CopyTo(spectra.Re.AsSpan(frame * (Bins + 1)));
            signal.AsSpan((_frames + frame) * Bins, Bins).CopyTo(spectra.Im.AsSpan(frame * (Bins + 1)));
        }

        spectra.Scale(_units);
        return spectra.ToSamples(MelSpectrogram.SamplesOf(_frames));
    }

    private float[] WithoutNyquist(float[] rows)
    {
        float[] kept = new float[_frames * Bins];
        for (int frame = 0; frame < _frames; frame++)
        {
            rows.AsSpan(frame * (Bins + 1), Bins).CopyTo(kept.AsSpan(frame * Bins));
        }

        return kept;
    }
}
