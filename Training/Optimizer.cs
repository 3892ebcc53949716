using static TorchSharp.torch;

namespace Afp.Training;

internal enum OptimizerKind
{
    /// <summary>Adam for biases and heads; for other kernels, the momentum made orthogonal (Jordan et al., 2024).</summary>
    Muon,

    /// <summary>Adam throughout, as in the papers.</summary>
    Adam,
}

/// <summary>Updates a flat weight tensor. Its whole state is two tensors, which a checkpoint holds.</summary>
internal sealed class Optimizer(ITrainingTask task, OptimizerKind kind, Tensor momentum, Tensor variance)
{
    private const double MomentumDecay = 0.9;
    private const double VarianceDecay = 0.99;
    private const double WeightDecay = 0.05;
    private const double LargestGradientNorm = 2;

    public void Step(Tensor weights, Tensor gradient, double learningRate, int stepsDone)
    {
        using IDisposable noGradients = no_grad();
        gradient = gradient * (LargestGradientNorm / gradient.norm().clamp_min(LargestGradientNorm));
        momentum.mul_(MomentumDecay).add_(gradient * (1 - MomentumDecay));
        variance.mul_(VarianceDecay).add_(gradient.square() * (1 - VarianceDecay));
        Tensor update = momentum / (1 - Math.Pow(MomentumDecay, stepsDone + 1)) / ((variance / (1 - Math.Pow(VarianceDecay, stepsDone + 1))).sqrt() + 1e-8);
        Tensor[] updates = TorchLayers.Split(task.Layers, update), kernels = TorchLayers.Split(task.Layers, weights);
        Tensor[] directions = TorchLayers.Split(task.Layers, (momentum * MomentumDecay) + (gradient * (1 - MomentumDecay)));
        foreach ((int index, ConvLayer layer) in task.Layers.Index())
        {
            if (task.IsFrozen(layer))
            {
                updates[2 * index].zero_();
                updates[(2 * index) + 1].zero_();
            }
            else if (kind == OptimizerKind.Muon && layer.InitialGain > 0)
            {
                updates[2 * index].copy_(Orthogonal(directions[2 * index].view(layer.Shape[0], -1)).flatten() + (kernels[2 * index] * WeightDecay));
            }
        }

        weights.sub_(update * learningRate);
    }

    // Five Newton-Schulz steps bring every singular value near one. The scale gives updates the size of Adam's.
    private static Tensor Orthogonal(Tensor matrix)
    {
        bool tall = matrix.shape[0] > matrix.shape[1];
        Tensor wide = (tall ? matrix.t() : matrix) / (matrix.norm() + 1e-12);
        for (int i = 0; i < 5; i++)
        {
            Tensor gram = wide.matmul(wide.t());
            wide = (wide * 3.4445) + ((gram * -4.775) + (gram.matmul(gram) * 2.0315)).matmul(wide);
        }

        return (tall ? wide.t() : wide) * (0.2 * Math.Sqrt(matrix.shape.Max()));
    }
}
