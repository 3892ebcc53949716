namespace Afp.Augment;

/// <summary>A filter of 6 dB an octave, from the bilinear transform. NAudio has none.</summary>
internal readonly record struct FirstOrderFilter(double Now, double Previous, double Feedback)
{
    // Keeps the state out of the denormal range during silence.
    private const double Bias = 1e-200;
    private const double Silent = 1e-20;

    public static FirstOrderFilter LowPass(double cutoffHz, int sampleRate)
    {
        double k = Warp(cutoffHz, sampleRate);
        return new(k / (k + 1), k / (k + 1), (k - 1) / (k + 1));
    }

    public static FirstOrderFilter HighPass(double cutoffHz, int sampleRate)
    {
        double k = Warp(cutoffHz, sampleRate);
        return new(1 / (k + 1), -1 / (k + 1), (k - 1) / (k + 1));
    }

    public void Filter(Span<float> samples)
    {
        double state = 0;
        foreach (ref float sample in samples)
        {
            double output = (Now * sample) + state;
            state = (Previous * sample) - (Feedback * output) + Bias;
            sample = Math.Abs(output) < Silent ? 0 : (float)output;
        }
    }

    private static double Warp(double hertz, int sampleRate) => Math.Tan(Math.PI * Biquad.BelowNyquist(hertz, sampleRate) / sampleRate);
}
