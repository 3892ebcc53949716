using static TorchSharp.torch;

namespace Afp.Training;

/// <summary>One example's arrays, each with its shape without the batch dimension.</summary>
internal sealed record Example(params (float[] Values, long[] Shape)[] Arrays);

/// <summary>The batch that an example is drawn for. Examples of one batch must have one shape.</summary>
internal readonly record struct Turn(bool IsValidation, long Batch);

/// <summary>A loss by name, and how much it counts.</summary>
internal readonly record struct NamedLoss(string Name, double Weight, Tensor Value);

/// <summary>What the training loop needs to know of a network.</summary>
internal interface ITrainingTask
{
    IReadOnlyList<ConvLayer> Layers { get; }

    /// <summary>Called from many threads. The result depends on its arguments alone.</summary>
    Example Draw(Turn turn, Random random);

    /// <summary><paramref name="batch"/> holds each of the examples' arrays, stacked.</summary>
    IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor[] batch);

    /// <summary>How each example fares against its best rival, for a network that makes a map to search with.</summary>
    IEnumerable<Contest> Contests(Tensor flatWeights, Tensor[] batch) => [];

    bool IsFrozen(ConvLayer layer) => false;
}
