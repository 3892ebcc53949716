using Afp.Training.Denoising;

namespace Afp.Training.Commands;

/// <summary>The options that say what a denoiser is trained for.</summary>
internal sealed class LossOptions(string usualLosses)
{
    private const string Names = "l1, tversky, extracted-tversky, final-tversky, peaks, peak-tversky, match, rivals, mask, adversarial";
    private const string DetectorLosses = "rivals,peaks=0.3";

    private readonly Option<string?> _losses = new("--loss")
    {
        Description = $"A list of NAME or NAME=WEIGHT, from {Names}. Default: {usualLosses}; for a detector, {DetectorLosses}.",
    };

    private readonly Option<double?> _alpha = OptionKinds.Number("--alpha", "The Tversky price of a false peak; a missed one costs 1 - alpha. Default: 0.7.", 0, 1);
    private readonly Option<double?> _gamma = OptionKinds.Number("--gamma", "The focal exponent. Default: 0.75.", 0.1, 5);
    private readonly Option<int?> _crop = OptionKinds.Whole("--crop-frames", "The length of an example, in frames of 16 ms. Default: 320.", 32, 4096);
    private readonly Option<double?> _singing = OptionKinds.Number("--singing", "The share of examples that get a sung line. Default: 0.4.", 0, 1);
    private readonly Option<string[]> _presets = new("--preset") { Description = "A preset or chain file to degrade with; may be repeated. Default: a wide mixture." };

    public Option[] All => [_losses, _alpha, _gamma, _crop, _singing, _presets];

    /// <summary>With <paramref name="isForSearch"/>, the usual losses are a detector's.</summary>
    public DenoiserRecipe Apply(ParseResult given, DenoiserRecipe recipe, bool isForSearch)
    {
        var losses = new LossWeights();
        losses = losses with { Alpha = given.GetValue(_alpha) ?? losses.Alpha, Gamma = given.GetValue(_gamma) ?? losses.Gamma };
        string list = given.GetValue(_losses) ?? (isForSearch ? DetectorLosses : usualLosses);
        foreach (string[] parts in list.Split(',', StringSplitOptions.TrimEntries).Select(item => item.Split('=', 2)))
        {
            double weight = parts.Length == 1 ? 1
                : double.TryParse(parts[1], CultureInfo.InvariantCulture, out double number) && number is > 0 and < 1e6 ? number
                : throw new UsageException($"the weight of loss '{parts[0]}' must be a number above 0");
            losses = parts[0] switch
            {
                "l1" => losses with { L1 = weight },
                "tversky" => losses with { Tversky = weight },
                "extracted-tversky" => losses with { ExtractedTversky = weight },
                "final-tversky" => losses with { FinalTversky = weight },
                "peaks" => losses with { Peaks = weight },
                "peak-tversky" => losses with { PeakTversky = weight },
                "match" => losses with { Match = weight },
                "rivals" => losses with { Rivals = weight },
                "mask" => losses with { Mask = weight },
                "adversarial" => losses with { Adversarial = weight },
                _ => throw new UsageException($"unknown loss '{parts[0]}'; choose from {Names}"),
            };
        }

        string[] presets = given.GetValue(_presets) ?? [];
        Array.ForEach(presets, preset => Augment.Presets.Find(preset));
        return recipe with
        {
            Losses = losses,
            CropFrames = given.GetValue(_crop) ?? recipe.CropFrames,
            SingingShare = given.GetValue(_singing) ?? recipe.SingingShare,
            Presets = presets.Length > 0 ? [.. presets.Select(preset => File.Exists(preset) ? Path.GetFullPath(preset) : preset)] : recipe.Presets,
        };
    }
}
