using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary>Makes pairs of clean and degraded music on the fly, and scores the U-Net on them.</summary>
internal sealed class DenoiserTask : ITrainingTask
{
    // Of every eight batches of a detector, two are cut into clips of a second, and one into clips of two.
    private const int CycleBatches = 8;
    private const int SecondFrames = 64;

    private readonly DenoiserRecipe _recipe;
    private readonly Studio _studio;
    private readonly DenoiserExample _examples;
    private readonly RivalCatalog? _rivals;

    public DenoiserTask(DenoiserRecipe recipe, TrainingData data)
    {
        _recipe = recipe;
        _studio = new Studio(recipe, data);
        _examples = new DenoiserExample(recipe);
        _rivals = recipe.Losses.TrainsMap ? new RivalCatalog(data.Music, recipe.Fingerprint) : null;
        Layers = recipe.Layers();
    }

    public IReadOnlyList<ConvLayer> Layers { get; }

    public Example Draw(Turn turn, Random random)
    {
        int clipFrames = ClipFrames(turn);
        Performance performance = _studio.Record(_examples.Samples, forShortClips: clipFrames < _recipe.CropFrames, turn.IsValidation, random);

        // A real query never starts on one of its reference's frames. Only the mask needs the two in step.
        int hop = _recipe.Fingerprint.Cqt.HopSamples;
        int lagSamples = _recipe.LearnsToSearch && _recipe.Losses.Mask == 0 ? random.Next(-hop / 2, hop / 2) : 0;
        return _examples.Of(performance, clipFrames, lagSamples);
    }

    public IEnumerable<NamedLoss> Losses(Tensor flatWeights, Tensor[] batch)
    {
        var clips = DenoiserBatch.Of(batch);
        var heads = new UNetForward(_recipe.Network, flatWeights, clips.Noisy, clips.Features, clips.Tones);
        LossWeights losses = _recipe.Losses;
        FingerprintSettings settings = _recipe.Fingerprint;
        var picked = new Lazy<DifferentiablePeaks>(() => new DifferentiablePeaks(heads.Magnitude, settings));
        (string Name, double Weight, Func<Tensor> Compute)[] all =
        [
            ("l1", losses.L1, () => DenoiserLosses.L1(heads.Magnitude, clips.Clean)),
            ("tversky", losses.Tversky, () => DenoiserLosses.SalienceTversky(heads.Magnitude, clips.Clean, losses.Alpha, losses.Gamma)),
            ("extracted-tversky", losses.ExtractedTversky, () => DenoiserLosses.SharesTversky(picked.Value.Extracted, new DifferentiablePeaks(clips.Clean, settings).Heights(), losses.Alpha, losses.Gamma)),
            ("final-tversky", losses.FinalTversky, () => DenoiserLosses.SharesTversky(picked.Value.Final(), clips.PeakWeights.sign(), losses.Alpha, losses.Gamma)),
            ("peaks", losses.Peaks, () => DenoiserLosses.Peaks(heads.PeakLogits, clips.PeakWeights)),
            ("peak-tversky", losses.PeakTversky,
                () => DenoiserLosses.PeakTversky(heads.PeakLogits, clips.PeakWeights, settings.PeakRadiusFrames, settings.PeakRadiusBins, losses.Alpha, losses.Gamma)),
            ("match", losses.Match, () => DenoiserLosses.Match(heads.Evidence, clips.PeakWeights)),
            ("rivals", losses.Rivals, () => Standings.Of(heads.Evidence, clips.PeakWeights, _rivals!).Loss() + DenoiserLosses.ScaleDrift(heads.Evidence)),
            ("mask", losses.Mask, () => DenoiserLosses.Mask(heads.MaskLogits, clips.Noisy, clips.Clean, clips.InPhase)),
        ];
        return all.Where(loss => loss.Weight > 0).Select(loss => new NamedLoss(loss.Name, loss.Weight, loss.Compute())).Concat(Adversarial(flatWeights, clips, heads));
    }

    public IEnumerable<Contest> Contests(Tensor flatWeights, Tensor[] batch)
    {
        if (_rivals is null)
        {
            return [];
        }

        var clips = DenoiserBatch.Of(batch);
        var heads = new UNetForward(_recipe.Network, flatWeights, clips.Noisy, clips.Features, clips.Tones);
        return Standings.Of(heads.Evidence, clips.PeakWeights, _rivals).Contests();
    }

    private IEnumerable<NamedLoss> Adversarial(Tensor flatWeights, DenoiserBatch clips, UNetForward heads)
    {
        Tensor Seen(Tensor magnitude) => DenoiserLosses.Compressed(magnitude, clips.Clean);

        return _recipe.Discriminator()?.Losses(flatWeights, Seen(clips.Noisy), Seen(clips.Clean), Seen(heads.Magnitude), _recipe.Losses.Adversarial) ?? [];
    }

    // Validation has whole crops only, so that its scores can be ranked together.
    private int ClipFrames(Turn turn)
    {
        if (!_recipe.LearnsToSearch || turn.IsValidation)
        {
            return _recipe.CropFrames;
        }

        return (turn.Batch % CycleBatches) switch
        {
            1 or 4 => Math.Min(SecondFrames, _recipe.CropFrames),
            7 => Math.Min(2 * SecondFrames, _recipe.CropFrames),
            _ => _recipe.CropFrames,
        };
    }
}
