using System.Text.Json.Serialization;

namespace Afp.Training.Denoising;

/// <summary>How much each loss counts. Zero leaves it out.</summary>
internal sealed record LossWeights
{
    public double L1 { get; init; }

    public double Tversky { get; init; }

    public double ExtractedTversky { get; init; }

    public double FinalTversky { get; init; }

    public double Peaks { get; init; }

    public double PeakTversky { get; init; }

    public double Match { get; init; }

    public double Rivals { get; init; }

    public double Mask { get; init; }

    public double Adversarial { get; init; }

    /// <summary>Whether the network learns a map to search with.</summary>
    [JsonIgnore]
    public bool TrainsMap => Match > 0 || Rivals > 0;

    [JsonIgnore]
    public bool TrainsOnlyMask => Mask > 0 && this == new LossWeights { Mask = Mask, Alpha = Alpha, Gamma = Gamma };

    /// <summary>The Tversky losses' price of a false peak; a missed one costs 1 − α.</summary>
    public double Alpha { get; init; } = 0.7;

    public double Gamma { get; init; } = 0.75;
}

/// <summary>What is trained, and on what kind of example.</summary>
internal sealed record DenoiserRecipe(UNet Network, LossWeights Losses)
{
    public FingerprintSettings Fingerprint { get; init; } = FingerprintSettings.Default;

    public int CropFrames { get; init; } = 320;

    /// <summary>Presets or chain files to draw from. Empty for the wide mixture of <see cref="TrainingChains"/>.</summary>
    public IReadOnlyList<string> Presets { get; init; } = [];

    /// <summary>The share of examples whose music gets a sung line.</summary>
    public double SingingShare { get; init; } = 0.4;

    /// <summary>Whether its examples are like queries: fainter, sometimes very short, and out of step with the music's frames.</summary>
    [JsonIgnore]
    public bool LearnsToSearch => Network.IsDetector && Losses.TrainsMap;

    public PatchDiscriminator? Discriminator() => Losses.Adversarial > 0 ? new PatchDiscriminator(Width: 16) : null;

    /// <summary>The network's, and then any discriminator's.</summary>
    public List<ConvLayer> Layers() => [.. Network.Describe().Layers, .. Discriminator()?.Layers() ?? []];
}
