namespace Afp.Denoiser.Restoration.Generative.Mel;

/// <summary>Runs the generator of Kandpal et al., which says by how much each level of a poor recording is to change.</summary>
internal sealed class Mel2MelModel(OnnxModel model) : IDisposable
{
    public const string Kind = "mel2mel";
    public const string FeaturesInput = "features";
    public const string ChangeOutput = "change";
    public const int FeatureCount = 3;

    /// <summary>The number of frames must be a multiple of this.</summary>
    public const int StrideFrames = 4;

    /// <summary>The network normalises over all that it is given, so it gets as much as it was trained on.</summary>
    public const int BlockFrames = 256;

    private const int Bands = MelSpectrogram.Bands;

    /// <summary>Three planes: the levels; each band's mean, which shows an equaliser; and the band's height, which a convolution cannot tell.</summary>
    public static float[] Features(MelSpectrogram mel)
    {
        float[] levels = MelSpectrogram.ForNetwork(mel.Levels);
        float[] means = new float[Bands];
        for (int frame = 0; frame < mel.Frames; frame++)
        {
            TensorPrimitives.MultiplyAdd(levels.AsSpan(frame * Bands, Bands), 1f / mel.Frames, means, means);
        }

        float[] heights = [.. Enumerable.Range(0, Bands).Select(band => (2f * band / Bands) - 1)];
        float[] features = new float[FeatureCount * levels.Length];
        levels.CopyTo(features, 0);
        for (int frame = 0; frame < mel.Frames; frame++)
        {
            means.CopyTo(features, levels.Length + (frame * Bands));
            heights.CopyTo(features, (2 * levels.Length) + (frame * Bands));
        }

        return features;
    }

    public float[] Change(MelSpectrogram mel)
    {
        float[] change = new float[mel.Levels.Length];
        model.Run([new(FeaturesInput, Features(mel), [1, FeatureCount, mel.Frames, Bands])], (ChangeOutput, change));
        return change;
    }

    public void Dispose() => model.Dispose();
}
