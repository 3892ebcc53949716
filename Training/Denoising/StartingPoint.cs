namespace Afp.Training.Denoising;

/// <summary>The weights that a fine-tuning starts from.</summary>
/// <param name="Recipe">Their network.</param>
/// <param name="Weights">Their values.</param>
/// <param name="Run">The run that made them, if it is known. A model does not record one.</param>
internal sealed record StartingPoint(DenoiserRecipe Recipe, float[] Weights, Checkpoint? Run = null)
{
    private static readonly string[] Shipped = [ShippedModel.Detector, ShippedModel.Paper, ShippedModel.Denoiser];

    /// <summary>Takes a run, a checkpoint, an ONNX model or the name of a shipped one.</summary>
    public static StartingPoint Find(string from)
    {
        if (Shipped.Contains(from) && !Path.Exists(from))
        {
            return OfShipped(from);
        }

        if (Checkpoint.IsModelPath(from))
        {
            return OfModel(from, OnnxModel.ReadFile(from));
        }

        Checkpoint run = Checkpoint.Load(from);
        return new StartingPoint(run.Denoiser ?? throw new ModelException(from, "not a denoiser's checkpoint"), run.Weights, run);
    }

    public static StartingPoint OfShipped(string name) => OfModel($"the shipped {name} model", OnnxModel.ReadShipped(name));

    private static StartingPoint OfModel(string name, byte[] onnx)
    {
        (DenoiserRecipe recipe, float[] weights) = UNetImport.FromOnnx(name, onnx);
        return new StartingPoint(recipe, weights);
    }
}
