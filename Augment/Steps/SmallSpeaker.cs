namespace Afp.Augment.Steps;

/// <summary>A phone's or laptop's loudspeaker: soft, lopsided saturation, a resonance, and 24 dB an octave less below it.</summary>
internal sealed record SmallSpeaker(Interval CutoffHz, Interval Drive) : IDegradation
{
    private const float Asymmetry = 0.2f;
    private const double ResonanceQ = 1.3;

    public void Apply(Take take)
    {
        double cutoffHz = take.Draw("small-speaker", "cutoffHz", CutoffHz);
        float scale = (float)take.Draw("small-speaker", "drive", Drive) / Level.Rms(take.Samples);
        if (float.IsNormal(scale))
        {
            float rest = Saturate(Asymmetry);
            foreach (ref float sample in take.Samples.AsSpan())
            {
                sample = (Saturate((sample * scale) + Asymmetry) - rest) / scale;
            }
        }

        Biquad.HighPass(cutoffHz, take.SampleRate, ResonanceQ).Filter(take.Samples);
        Biquad.HighPass(cutoffHz, take.SampleRate).Filter(take.Samples);
    }

    private static float Saturate(float value) => value / MathF.Sqrt(1 + (value * value));
}
