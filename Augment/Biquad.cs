namespace Afp.Augment;

/// <summary>A recursive filter of first or second order, from the bilinear transform.</summary>
internal readonly record struct Biquad(double B0, double B1, double B2, double A1, double A2)
{
    private const double Butterworth = 0.70710678;

    public static Biquad FirstOrderLowPass(double cutoffHz, int sampleRate)
    {
        double k = Warp(cutoffHz, sampleRate);
        return new(k / (k + 1), k / (k + 1), 0, (k - 1) / (k + 1), 0);
    }

    public static Biquad FirstOrderHighPass(double cutoffHz, int sampleRate)
    {
        double k = Warp(cutoffHz, sampleRate);
        return new(1 / (k + 1), -1 / (k + 1), 0, (k - 1) / (k + 1), 0);
    }

    public static Biquad LowPass(double cutoffHz, int sampleRate, double q = Butterworth) => FromAnalog(0, 0, 1, 1 / q, Warp(cutoffHz, sampleRate));

    public static Biquad HighPass(double cutoffHz, int sampleRate, double q = Butterworth) => FromAnalog(1, 0, 0, 1 / q, Warp(cutoffHz, sampleRate));

    public static Biquad Bell(double centreHz, int sampleRate, double q, double gainDb)
    {
        double root = Math.Pow(10, gainDb / 40);
        return FromAnalog(1, root / q, 1, 1 / (root * q), Warp(centreHz, sampleRate));
    }

    public void Filter(Span<float> samples)
    {
        // Keeps the state out of the denormal range during silence, where arithmetic is very slow.
        const double Bias = 1e-200;
        double first = 0, second = 0;
        foreach (ref float sample in samples)
        {
            double input = sample + Bias, output = (B0 * input) + first;
            first = (B1 * input) + second - (A1 * output);
            second = (B2 * input) - (A2 * output);
            sample = Math.Abs(output) < 1e-20 ? 0 : (float)output;
        }
    }

    private static double Warp(double hertz, int sampleRate) => Math.Tan(Math.PI * Math.Min(hertz / sampleRate, 0.49));

    // (n2 s² + n1 s + n0) / (s² + damping s + 1)
    private static Biquad FromAnalog(double n2, double n1, double n0, double damping, double k)
    {
        double scale = 1 / (1 + (damping * k) + (k * k));
        return new((n2 + (n1 * k) + (n0 * k * k)) * scale, 2 * ((n0 * k * k) - n2) * scale, (n2 - (n1 * k) + (n0 * k * k)) * scale,
            2 * ((k * k) - 1) * scale, (1 - (damping * k) + (k * k)) * scale);
    }
}
