namespace Afp.Augment.Steps;

/// <summary>A recorder's level control. At strength 1 it holds the level steady; at 0 it does nothing.</summary>
internal sealed record AutomaticGain(Interval Strength, Interval ReleaseSeconds) : IDegradation
{
    private const double AttackSeconds = 0.02;
    private const double MostGain = 10;
    private const int BlockSamples = 32;

    public void Apply(Take take)
    {
        double strength = take.Draw("automatic-gain", "strength", Strength), blockSeconds = (double)BlockSamples / take.SampleRate;
        double release = 1 - Math.Exp(-blockSeconds / take.Draw("automatic-gain", "releaseSeconds", ReleaseSeconds));
        double attack = 1 - Math.Exp(-blockSeconds / AttackSeconds), target = Level.Rms(take.Samples), envelope = target, gain = 1;
        for (int start = 0; target > 0 && start < take.Samples.Length; start += BlockSamples)
        {
            Span<float> block = take.Samples.AsSpan(start, Math.Min(BlockSamples, take.Samples.Length - start));
            double level = Level.Rms(block);
            envelope += (level - envelope) * (level > envelope ? attack : release);
            double step = (Math.Pow(Math.Min(target / envelope, MostGain), strength) - gain) / block.Length;
            foreach (ref float sample in block)
            {
                sample *= (float)(gain += step);
            }
        }
    }
}
