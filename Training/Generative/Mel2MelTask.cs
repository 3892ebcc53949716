using Afp.Augment.Steps;
using Afp.Denoiser.Restoration.Generative.Mel;
using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Afp.Training.Generative;

/// <summary>Trains Mel2Mel on pairs of music and its <see cref="Presets.Amateur"/> recording, with L1 and the adversarial loss.</summary>
internal sealed class Mel2MelTask(Mel2MelRecipe recipe, TrainingData data) : ITrainingTask
{
    // Isola et al. weigh L1 a hundred times as much, on pictures from −1 to 1. Levels span five times that.
    private const double AdversarialWeight = 0.05;

    // Before the crop, so that the room is already ringing.
    private const int LeadSamples = MelSpectrogram.SampleRate;

    // The paper's model harms what has less damage than it knows, so some examples lack a part of it.
    private const double MilderShare = 0.2;

    private static readonly Chain Milder = new("milder", [.. Presets.Amateur.Steps.Select(step => new Sometimes(0.5, step))]);

    public IReadOnlyList<ConvLayer> Layers { get; } = recipe.Layers();

    public Example Draw(Turn turn, Random random)
    {
        float[] music = data.Music.Draw(LeadSamples + MelSpectrogram.SamplesOf(Mel2MelModel.BlockFrames), turn.IsValidation, random);
        Chain chain = !turn.IsValidation && random.Chance(MilderShare) ? Milder : Presets.Amateur;
        float[] heard = chain.Run(music, MelSpectrogram.SampleRate, data.Sounds, random).Samples;

        float gain = MelSpectrogram.GainFor(heard.AsSpan(LeadSamples));
        MelSpectrogram MelOf(float[] samples)
        {
            TensorPrimitives.Multiply(samples, gain, samples);
            return MelSpectrogram.Of(samples.AsMemory(LeadSamples));
        }

        return new Example(
            (Mel2MelModel.Features(MelOf(heard)), [Mel2MelModel.FeatureCount, Mel2MelModel.BlockFrames, MelSpectrogram.Bands]),
            (MelSpectrogram.ForNetwork(MelOf(music).Levels), [1, Mel2MelModel.BlockFrames, MelSpectrogram.Bands]));
    }

    public IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor[] batch)
    {
        (Tensor features, Tensor clean) = (batch[0], batch[1]);
        Tensor heard = features.narrow(1, 0, 1);
        Tensor mended = heard + (recipe.Build(new TorchLayers(Layers, flatWeights), features) / MelSpectrogram.LevelUnit);
        return
        [
            new NamedLoss("l1", 1, (mended - clean).abs().mean() * MelSpectrogram.LevelUnit),
            .. recipe.Discriminator().Losses(flatWeights, heard, clean, mended, AdversarialWeight),
        ];
    }
}
