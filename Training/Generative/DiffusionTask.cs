using Afp.Denoiser.Restoration.Generative;
using Afp.Denoiser.Restoration.Generative.Diffusion;
using static TorchSharp.torch;

namespace Afp.Training.Generative;

/// <summary>Trains the diffusion model on clean music and white Gaussian noise. It never hears a real noise.</summary>
internal sealed class DiffusionTask(DiffusionRecipe recipe, MusicBank music) : ITrainingTask
{
    private readonly InvertibleCqt _cqt = recipe.Cqt();

    public IReadOnlyList<ConvLayer> Layers { get; } = recipe.Layers();

    public Example Draw(Turn turn, Random random)
    {
        // A block is brought to the usual level with its noise, so its music can be quieter.
        float[] clean = music.Draw(_cqt.Samples, turn.IsValidation, random);
        Level.SetRms(clean, (float)CqtView.MusicRms * Level.FromDb(random.Between(-10, 1)));

        double sigma = recipe.Noise.At(random.NextDouble());
        float[] noisy = [.. clean];
        Gauss.AddTo(noisy, sigma, random);

        var view = new CqtView(_cqt, sigma);
        long[] shape = [2, _cqt.Frames, _cqt.Bins];
        return new Example((view.Of(noisy), shape), (view.Context(), [CqtView.ContextChannels, 1, _cqt.Bins]), ([view.Doubt], [1, 1, 1]), (view.Of(clean), shape));
    }

    // The transform is linear, so the best coefficients are those of the best waveform, and it need not be undone here.
    // Dividing by the doubt is the paper's weighting, λ.
    public IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor[] batch)
    {
        (Tensor noisy, Tensor context, Tensor doubt, Tensor clean) = (batch[0], batch[1], batch[2], batch[3]);
        Tensor error = (recipe.Build(new TorchLayers(Layers, flatWeights), noisy, context, doubt) - clean) / doubt;
        return [new("error", 1, (error.square() * tensor(DiffusionRecipe.BinWeights(_cqt), device: error.device)).mean())];
    }
}
