namespace Afp.Denoiser.Restoration.Generative.Mel;

/// <summary>Draws a sound for a mel spectrogram from noise, in six steps (Kong et al., 2021).</summary>
internal sealed class DiffWaveVocoder(OnnxModel model) : IDisposable
{
    public const string Kind = "diffwave";
    public const string BandedKey = "afp.banded";
    public const string NoisyInput = "noisy";
    public const string ConditionInput = "mel";
    public const string StepInput = "step";

    /// <summary>How the clean signal differs from a <see cref="NoisyMix"/>'s guess, in units of its doubt.</summary>
    public const string CorrectionOutput = "correction";

    public const int StepChannels = 128;

    private readonly bool _isBanded = model.Metadata.GetValueOrDefault(BandedKey) == bool.TrueString;

    /// <summary>Sines and cosines of a step of <see cref="NoiseSchedule.Training"/>. Between two steps, they are blended.</summary>
    public static float[] StepCode(double step)
    {
        const int Rates = StepChannels / 2;
        double Wave(int channel, double whole)
        {
            double angle = whole * Math.Pow(10, 4.0 * (channel % Rates) / (Rates - 1));
            return channel < Rates ? Math.Sin(angle) : Math.Cos(angle);
        }

        return [.. Enumerable.Range(0, StepChannels).Select(channel => (float)double.Lerp(Wave(channel, Math.Floor(step)), Wave(channel, Math.Ceiling(step)), step % 1))];
    }

    public float[] Sound(MelSpectrogram mel, Random random, CancellationToken cancellation)
    {
        IDiffWaveSignal form = IDiffWaveSignal.For(mel, _isBanded);
        float[] Denoise(float[] noisy, double signalShare)
        {
            cancellation.ThrowIfCancellationRequested();
            return Clean(form, noisy, signalShare);
        }

        return form.Decode(NoiseSchedule.Fast.Sample((int)TensorPrimitives.Product<long>(form.Shape), form.FreeSpread, Denoise, random));
    }

    public void Dispose() => model.Dispose();

    private float[] Clean(IDiffWaveSignal form, float[] noisy, double signalShare)
    {
        var mix = new NoisyMix(signalShare, form.Spread);
        float[] scaled = new float[noisy.Length];
        TensorPrimitives.Divide(noisy, (float)mix.Spread, scaled);
        ModelInput[] inputs =
        [
            new(NoisyInput, scaled, [1, .. form.Shape]),
            new(ConditionInput, form.Condition, [1, .. form.ConditionShape]),
            new(StepInput, StepCode(NoiseSchedule.Training.StepOf(signalShare)), [1, StepChannels, 1, 1]),
        ];

        float[] clean = new float[noisy.Length];
        model.Run(inputs, (CorrectionOutput, clean));
        TensorPrimitives.Multiply(clean, (float)mix.Doubt, clean);
        TensorPrimitives.MultiplyAdd(noisy, (float)mix.Gain, clean, clean);
        return clean;
    }
}
