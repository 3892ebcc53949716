using Afp.Training.Networks;
using static TorchSharp.torch;

namespace Afp.Training;

/// <summary>One example's arrays, each with its shape without the batch dimension.</summary>
internal sealed record Example(params (float[] Values, long[] Shape)[] Arrays);

/// <summary>A loss by name, and how much it counts.</summary>
internal readonly record struct NamedLoss(string Name, double Weight, Tensor Value);

/// <summary>What the training loop needs to know of a network.</summary>
internal interface ITrainingTask
{
    IReadOnlyList<ConvLayer> Layers { get; }

    /// <summary>Called from many threads. The result depends on the generator alone.</summary>
    Example Draw(bool forValidation, Random random);

    /// <summary><paramref name="batch"/> holds each of the examples' arrays, stacked.</summary>
    IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor[] batch);

    bool IsFrozen(ConvLayer layer) => false;
}
