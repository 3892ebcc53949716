using Afp.Denoiser.Restoration.Generative.Diffusion;
using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration.Generative.Mel;

/// <summary>Translates a poor recording's mel spectrogram into a good one's, and turns that back into sound (Kandpal et al., 2022).</summary>
internal sealed class Mel2MelRestorer : GenerativeRestorer
{
    private const double OverlapSeconds = 1;

    // 30 dB: no band of the paper's equaliser lies further under another.
    private const float MostRise = 3.45f;

    private readonly Mel2MelModel _generator;
    private readonly DiffWaveVocoder? _diffWave;

    public Mel2MelRestorer(RestorationOptions options, ILogger? logger)
        : base(options)
    {
        _generator = new Mel2MelModel(OnnxModel.Load(options.ModelPath, ShippedModel.Mel2Mel, Mel2MelModel.Kind, options.Device, logger));
        try
        {
            _diffWave = options.Vocoder == Vocoders.DiffWave
                ? new DiffWaveVocoder(OnnxModel.Load(options.VocoderPath, ShippedModel.DiffWave, DiffWaveVocoder.Kind, options.Device))
                : null;
        }
        catch
        {
            _generator.Dispose();
            throw;
        }
    }

    public override void Dispose()
    {
        _generator.Dispose();
        _diffWave?.Dispose();
    }

    protected override BlockPlan Plan(Func<IAudioSource> open, NoiseFiles? noise, CancellationToken cancellation) =>
        new((double)MelSpectrogram.SamplesOf(Mel2MelModel.BlockFrames) / MelSpectrogram.SampleRate, OverlapSeconds, block => Mend(block, cancellation));

    private static float[] InWholeStrides(float[] samples)
    {
        int strides = (MelSpectrogram.Shape.FramesOf(samples.Length) + Mel2MelModel.StrideFrames - 1) / Mel2MelModel.StrideFrames;
        Array.Resize(ref samples, MelSpectrogram.SamplesOf(strides * Mel2MelModel.StrideFrames));
        return samples;
    }

    private float[] Mend(Block block, CancellationToken cancellation)
    {
        float[] heard = InWholeStrides(block.At(MelSpectrogram.SampleRate));
        if (Level.Peak(heard) == 0)
        {
            return block.Samples;
        }

        float gain = MelSpectrogram.GainFor(heard);
        TensorPrimitives.Multiply(heard, gain, heard);
        Spectra spectra = Spectra.Of(heard, MelSpectrogram.Shape);
        MelSpectrogram mel = MelSpectrogram.Of(spectra);

        float[] change = _generator.Change(mel);
        TensorPrimitives.Multiply(change, (float)Options.Strength, change);
        TensorPrimitives.Min(change, MostRise, change);
        if (Options.Vocoder == Vocoders.Mask)
        {
            return MelMask.Apply(block.Samples, block.SampleRate, change);
        }

        TensorPrimitives.Add(mel.Levels, change, mel.Levels);
        float[] made = _diffWave?.Sound(mel, block.Random, cancellation) ?? GriffinLim.Sound(mel, spectra, cancellation);
        TensorPrimitives.Divide(made, gain, made);
        return block.From(made, MelSpectrogram.SampleRate);
    }
}
