namespace Afp.Training.Denoising;

/// <summary>Writes a U-Net that runs in 8 bits, with the ranges that its values have on examples like those that it was trained on.</summary>
internal static class EightBitExport
{
    private const int Examples = 128;

    public static byte[] ToOnnx(DenoiserRecipe recipe, byte[] onnx, TrainingData data)
    {
        var studio = new Studio(recipe, data);
        var examples = new DenoiserExample(recipe);
        string[] tones = recipe.Network.HearsTones ? [UNetDenoiser.TonesInput] : [];
        string[] names = [UNetDenoiser.MagnitudeInput, UNetDenoiser.FeaturesInput, .. tones];
        ModelInput[] InputsOf(int index)
        {
            Performance performance = studio.Record(examples.Samples, forShortClips: index % 2 == 0, forValidation: false, Seeds.Random(1, "ranges", index));
            Example example = examples.Of(performance, recipe.CropFrames, lagSamples: 0);
            return [.. names.Zip(example.Arrays, (name, array) => new ModelInput(name, array.Values, array.Shape))];
        }

        return EightBitGraph.Of(onnx, UNetDenoiser.Kind, Enumerable.Range(0, Examples).Select(InputsOf));
    }
}
