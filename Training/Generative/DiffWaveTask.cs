using Afp.Denoiser.Restoration.Generative;
using Afp.Denoiser.Restoration.Generative.Mel;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Afp.Training.Generative;

/// <summary>Trains DiffWave on clean music and its own mel spectrogram.</summary>
internal sealed class DiffWaveTask(DiffWaveRecipe recipe, MusicBank music) : ITrainingTask
{
    public IReadOnlyList<ConvLayer> Layers { get; } = recipe.Layers();

    public Example Draw(Turn turn, Random random)
    {
        // A block is brought to the usual level as a whole, so a part of it can be louder or far quieter.
        float[] samples = music.Draw(MelSpectrogram.SamplesOf(recipe.CropFrames), turn.IsValidation, random);
        TensorPrimitives.Multiply(samples, Level.FromDb(random.Between(-12, 4)), samples);
        IDiffWaveSignal form = IDiffWaveSignal.For(MelSpectrogram.Of(samples), recipe.IsBanded);
        float[] clean = form.Encode(samples);

        double step = random.Between(0, NoiseSchedule.Training.Betas.Count - 1);
        var mix = new NoisyMix(NoiseSchedule.Training.SignalShare(step), form.Spread);
        float[] noisy = new float[clean.Length];
        TensorPrimitives.Multiply(clean, (float)Math.Sqrt(mix.SignalShare), noisy);
        Gauss.AddTo(noisy, Math.Sqrt(1 - mix.SignalShare), random);

        float[] correction = new float[clean.Length];
        TensorPrimitives.MultiplyAdd(noisy, (float)-mix.Gain, clean, correction);
        TensorPrimitives.Divide(correction, (float)mix.Doubt, correction);
        TensorPrimitives.Divide(noisy, (float)mix.Spread, noisy);
        return new Example(
            (noisy, form.Shape),
            (form.Condition, form.ConditionShape),
            (DiffWaveVocoder.StepCode(step), [DiffWaveVocoder.StepChannels, 1, 1]),
            (correction, form.Shape));
    }

    // A network that knew only the signal's spread would score 1.
    public IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor[] batch) =>
        [new("error", 1, (recipe.Build(new TorchLayers(Layers, flatWeights), batch[0], batch[1], batch[2]) - batch[3]).square().mean())];
}
