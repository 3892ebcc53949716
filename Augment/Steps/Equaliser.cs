using MathNet.Numerics;

namespace Afp.Augment.Steps;

/// <summary>A poor microphone, as Kandpal et al. imitate it: four bands, each with a gain of its own.</summary>
internal sealed record Equaliser(Interval GainDb) : IDegradation
{
    // On either side of the filter's centre. One gain then turns into the next within some 60 Hz.
    private const double ReachSeconds = 0.032;

    private static readonly double[] EdgesHz = [200, 1000, 4000];
    private static readonly string[] GainNames = ["bassDb", "lowMiddleDb", "highMiddleDb", "trebleDb"];

    /// <summary>Whether the result is brought back to the level that it had, so that only the differences between the gains count.</summary>
    public bool KeepsLevel { get; init; }

    public void Apply(Take take)
    {
        float[] gains = [.. GainNames.Select(name => Level.FromDb(take.Draw("equaliser", name, GainDb)))];
        int reach = (int)Math.Ceiling(ReachSeconds * take.SampleRate);

        // Everything at the top band's gain; then, below each edge, the step to the band under it.
        float[] filter = new float[(2 * reach) + 1];
        filter[reach] = gains[^1];
        for (int edge = 0; edge < EdgesHz.Length; edge++)
        {
            float[] below = LowPass(Math.Min(EdgesHz[edge] / take.SampleRate, 0.5), reach);
            TensorPrimitives.MultiplyAdd(below, gains[edge] - gains[edge + 1], filter, filter);
        }

        float before = Level.Rms(take.Samples);
        take.Samples = Convolution.Of(take.Samples, filter, skip: reach, take.Samples.Length);
        if (KeepsLevel)
        {
            Level.SetRms(take.Samples, before);
        }
    }

    private static float[] LowPass(double cyclesPerSample, int reach) =>
        [.. Window.Hann((2 * reach) + 1).Select((taper, i) => (float)(taper * 2 * cyclesPerSample * Trig.Sinc(2 * cyclesPerSample * (i - reach))))];
}
