namespace Afp.Denoiser.Restoration.Generative.Diffusion;

/// <summary>What clean music is like.</summary>
internal interface IMusicPrior
{
    /// <summary>
    /// The best guess of the music in <paramref name="noisy"/>, whose white noise has the spread <paramref name="sigma"/>; and the direction in
    /// which a change of <paramref name="noisy"/> would take that guess away from <paramref name="target"/> the fastest.
    /// </summary>
    (float[] Clean, float[] Away) Denoise(float[] noisy, double sigma, float[] target);
}

/// <summary>
/// Posterior sampling as in Miranda et al. (2025): each guess, with an example of the noise added, should be near the recording.
/// The example is drawn anew each time, so only what all of them share can count.
/// </summary>
/// <param name="Prior">Makes the guesses.</param>
/// <param name="Recording">The music, with its noise.</param>
/// <param name="DrawNoise">Gives noise of the recording's length, kind and level.</param>
/// <param name="Pull">The paper's ξ′: the recording's pull, against that of the prior on pure noise.</param>
internal sealed record Guidance(IMusicPrior Prior, float[] Recording, Func<float[]> DrawNoise, double Pull)
{
    public float[] Denoise(float[] noisy, double sigma)
    {
        float[] target = DrawNoise();
        TensorPrimitives.Subtract(Recording, target, target);
        (float[] clean, float[] away) = Prior.Denoise(noisy, sigma, target);
        TensorPrimitives.MultiplyAdd(away, (float)(-Pull * sigma / (Level.Rms(away) + 1e-20)), clean, clean);
        return clean;
    }
}
