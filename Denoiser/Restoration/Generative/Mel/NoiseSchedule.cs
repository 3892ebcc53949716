namespace Afp.Denoiser.Restoration.Generative.Mel;

/// <summary>The steps by which a signal drowns in noise, and the sampler that takes them backwards (Ho et al., 2020).</summary>
/// <param name="Betas">The share of the variance that each step replaces with noise.</param>
internal sealed record NoiseSchedule(IReadOnlyList<double> Betas)
{
    /// <summary>DiffWave learns on these fifty steps (Kong et al., 2021).</summary>
    public static NoiseSchedule Training { get; } = Linear(50, 1e-4, 0.05);

    /// <summary>It samples with these six.</summary>
    public static NoiseSchedule Fast { get; } = new([1e-4, 1e-3, 1e-2, 0.05, 0.2, 0.5]);

    public static NoiseSchedule Linear(int steps, double first, double last) =>
        new([.. Enumerable.Range(0, steps).Select(step => double.Lerp(first, last, step / (steps - 1.0)))]);

    /// <summary>ᾱ: what is left of the signal's variance after a step, which may lie between two whole ones.</summary>
    public double SignalShare(double step)
    {
        double Amplitude(double whole) => Math.Sqrt(Betas.Take((int)whole + 1).Aggregate(1.0, (share, beta) => share * (1 - beta)));

        return Math.Pow(double.Lerp(Amplitude(Math.Floor(step)), Amplitude(Math.Ceiling(step)), step % 1), 2);
    }

    /// <summary>The inverse of <see cref="SignalShare"/>, which finds another schedule's steps among these.</summary>
    public double StepOf(double signalShare)
    {
        int before = Enumerable.Range(1, Betas.Count - 2).Count(step => SignalShare(step) >= signalShare);
        double from = Math.Sqrt(SignalShare(before));
        double to = Math.Sqrt(SignalShare(before + 1));
        return before + Math.Clamp((from - Math.Sqrt(signalShare)) / (from - to), 0, 1);
    }

    /// <param name="length">Of the signal.</param>
    /// <param name="freeSpread">How much of the signal no denoiser can predict. With that, even a few steps draw a Gaussian in full; 0 is the papers' sampler.</param>
    /// <param name="denoise">Estimates the clean signal from a noisy one and its <see cref="SignalShare"/>.</param>
    /// <param name="random">Draws the noise.</param>
    public float[] Sample(int length, double freeSpread, Func<float[], double, float[]> denoise, Random random)
    {
        var last = new NoisyMix(SignalShare(Betas.Count - 1), freeSpread);
        float[] signal = new float[length];
        Gauss.AddTo(signal, last.Spread, random);
        for (int step = Betas.Count - 1; step > 0; step--)
        {
            double share = SignalShare(step);
            double nextShare = SignalShare(step - 1);
            double ofClean = Math.Sqrt(nextShare) * Betas[step] / (1 - share);
            double ofNoisy = Math.Sqrt(1 - Betas[step]) * (1 - nextShare) / (1 - share);
            double variance = (Betas[step] * (1 - nextShare) / (1 - share)) + Math.Pow(ofClean * new NoisyMix(share, freeSpread).Doubt, 2);

            float[] clean = denoise(signal, share);
            TensorPrimitives.Multiply(signal, (float)ofNoisy, signal);
            TensorPrimitives.MultiplyAdd(clean, (float)ofClean, signal, signal);
            Gauss.AddTo(signal, Math.Sqrt(variance), random);
        }

        return denoise(signal, SignalShare(0));
    }
}

/// <summary>What is known of <c>√ᾱ·signal + √(1 − ᾱ)·noise</c> if the signal is white and Gaussian. A network learns only how its signal differs from that.</summary>
internal readonly record struct NoisyMix(double SignalShare, double SignalSpread)
{
    public double Spread => Math.Sqrt((SignalShare * SignalSpread * SignalSpread) + 1 - SignalShare);

    /// <summary>The mix times this is the best guess of the signal.</summary>
    public double Gain => Math.Sqrt(SignalShare) * Math.Pow(SignalSpread / Spread, 2);

    /// <summary>The spread of that guess's error.</summary>
    public double Doubt => SignalSpread * Math.Sqrt(1 - SignalShare) / Spread;
}
