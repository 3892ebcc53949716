using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary>The losses of the denoiser, on tensors of batch × 1 × frames × bins.</summary>
internal static class DenoiserLosses
{
    private const double Tiny = 1e-6;
    private const double SparseSoftness = 0.1;
    private const int RivalShiftBins = 14;

    /// <summary>Square roots of magnitudes, so that quiet partials count, relative to the level of each example's clean music.</summary>
    public static Tensor Compressed(Tensor magnitude, Tensor clean) => ((magnitude / (clean.mean([2, 3], keepdim: true) + Tiny)) + 1e-4).sqrt();

    public static Tensor L1(Tensor denoised, Tensor clean) => (Compressed(denoised, clean) - Compressed(clean, clean)).abs().mean();

    /// <summary>The paper's second stage: the focal Tversky loss between the sparse saliences of two CQTs.</summary>
    public static Tensor SalienceTversky(Tensor denoised, Tensor clean, double alpha, double gamma) => FocalTversky(
        (DifferentiableSalience.Sparse(denoised, SparseSoftness) * 2).tanh(), (DifferentiableSalience.Sparse(clean) * 2).tanh(), alpha, gamma);

    /// <summary>(1 − TP / (TP + α·FP + (1 − α)·FN))^γ for memberships between 0 and 1.</summary>
    public static Tensor FocalTversky(Tensor predicted, Tensor truth, double alpha, double gamma)
    {
        Tensor hits = (predicted * truth).sum();
        return Focal(hits, predicted.sum() - hits, truth.sum() - hits, alpha, gamma);
    }

    /// <summary>The same loss on the peaks themselves: maxima of the peak head, against true peaks within one bin and frame.</summary>
    public static Tensor PeakTversky(Tensor logits, Tensor peakWeights, int radiusFrames, int radiusBins, double alpha, double gamma)
    {
        Tensor truth = (peakWeights > 0).to_type(logits.dtype);
        Tensor picked = logits.sigmoid() * (logits >= Neighbours.Highest(logits, radiusFrames, radiusBins)).to_type(logits.dtype);
        Tensor hits = (Neighbours.Highest(picked, 1, 1) * truth).sum();
        return Focal(hits, (picked * (1 - Neighbours.Highest(truth, 1, 1))).sum(), truth.sum() - hits, alpha, gamma);
    }

    /// <summary>The same loss on <see cref="DifferentiablePeaks"/>. A true peak can be hit once, from within one bin and frame.</summary>
    /// <param name="shares">How far each cell is a peak.</param>
    /// <param name="worth">What hitting or missing each true peak counts, up to 1; zero elsewhere.</param>
    /// <param name="alpha">The price of a false peak.</param>
    /// <param name="gamma">The focal exponent.</param>
    public static Tensor SharesTversky(Tensor shares, Tensor worth, double alpha, double gamma)
    {
        Tensor found = Neighbours.Sum(shares, 1, 1).clamp_max(1) * (worth > 0);
        Tensor hits = (found * worth).sum();
        return Focal(hits, (shares.sum() - found.sum()).relu(), worth.sum() - hits, alpha, gamma);
    }

    /// <summary>Cross-entropy against the clean peaks, with strong ones counting more and a frame of slack.</summary>
    public static Tensor Peaks(Tensor logits, Tensor peakWeights)
    {
        // Peaks are under one cell in a hundred; this brings the loss to the size of the others.
        const double Scale = 25;
        Tensor strength = (peakWeights / 1.6).clamp_max(1);
        return nn.functional.binary_cross_entropy_with_logits(logits, maximum(strength, Neighbours.Highest(strength, 1, 0) * 0.6)) * Scale;
    }

    /// <summary>
    /// Asks that the true peaks outscore rivals: the peaks of the whole batch at every time shift and at nearby
    /// transpositions. The rivals' spread is a fourth-power mean, since false matches come from the tail.
    /// </summary>
    public static Tensor Match(Tensor evidence, Tensor peakWeights)
    {
        const double WantedRatio = 11, Softness = 3;
        long batch = evidence.shape[0], frames = evidence.shape[2], size = evidence.shape[3] + 16;
        Tensor peaks = peakWeights / (peakWeights.square().sum([2, 3], keepdim: true) + 1).sqrt();

        // Centred as verification centres it; otherwise lowering the whole map would hide the rivals.
        evidence = evidence - evidence.mean([2], keepdim: true);
        Tensor product = fft.rfft2(evidence, [frames, size]) * fft.rfft2(peaks.transpose(0, 1), [frames, size]).conj();
        Tensor scores = fft.irfft2(product, [frames, size]).roll(RivalShiftBins, 3).narrow(3, 0, (2 * RivalShiftBins) + 1);

        // An example's own peaks at their own pitch are no rival at any time, since music repeats.
        Tensor ownPitch = (arange(-RivalShiftBins, RivalShiftBins + 1, device: evidence.device).abs() <= 1).to_type(evidence.dtype);
        Tensor rivals = scores.relu() * (1 - (eye(batch, dtype: evidence.dtype, device: evidence.device).view(batch, batch, 1, 1) * ownPitch));
        Tensor spread = ((rivals.square().square().mean([1, 2, 3]) / 1.5) + Tiny).pow(0.25);
        Tensor ratio = (evidence * peaks).sum([1, 2, 3]) / spread;
        return nn.functional.softplus((WantedRatio - ratio) / Softness).mean() + ScaleDrift(evidence);
    }

    /// <summary>Scores do not depend on a map's scale, so this small term keeps it near one.</summary>
    public static Tensor ScaleDrift(Tensor evidence) => evidence.square().mean().add(Tiny).log().square() * 0.05;

    /// <summary>
    /// The log of the error that the mask would leave in the audio, relative to the music. <paramref name="inPhase"/>
    /// is the real part of music × mixture*, and is all zeros for an example whose damage is more than added noise.
    /// </summary>
    public static Tensor Mask(Tensor logits, Tensor noisy, Tensor clean, Tensor inPhase)
    {
        // An error 25 dB under the music is as good as none.
        const double Inaudible = 0.003;
        Tensor mask = logits.sigmoid(), music = clean.square().sum([1, 2, 3]) + Tiny;
        Tensor error = ((mask * noisy).square() - (mask * inPhase * 2)).sum([1, 2, 3]) + music;
        return ((((error / music).relu() + Inaudible) / Inaudible).log() * (inPhase.abs().sum([1, 2, 3]) > 0)).mean();
    }

    private static Tensor Focal(Tensor hits, Tensor falseAlarms, Tensor misses, double alpha, double gamma) =>
        (1 + Tiny - (hits / (hits + (falseAlarms * alpha) + (misses * (1 - alpha)) + Tiny))).pow(gamma);
}
