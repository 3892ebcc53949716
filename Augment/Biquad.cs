using NAudio.Dsp;

namespace Afp.Augment;

/// <summary>NAudio's filters of second order, for whole clips.</summary>
internal readonly struct Biquad(BiQuadFilter filter)
{
    private const double Butterworth = 0.70710678;

    // An inaudible signal keeps the state out of the denormal range during silence, where arithmetic is very slow.
    private const float Bias = 1e-25f;
    private const float Silent = 1e-20f;

    public static Biquad LowPass(double cutoffHz, int sampleRate, double q = Butterworth) =>
        new(BiQuadFilter.LowPassFilter(sampleRate, BelowNyquist(cutoffHz, sampleRate), (float)q));

    public static Biquad HighPass(double cutoffHz, int sampleRate, double q = Butterworth) =>
        new(BiQuadFilter.HighPassFilter(sampleRate, BelowNyquist(cutoffHz, sampleRate), (float)q));

    public static Biquad Bell(double centreHz, int sampleRate, double q, double gainDb) =>
        new(BiQuadFilter.PeakingEQ(sampleRate, BelowNyquist(centreHz, sampleRate), (float)q, (float)gainDb));

    public static float BelowNyquist(double hertz, int sampleRate) => (float)Math.Min(hertz, 0.49 * sampleRate);

    public void Filter(Span<float> samples)
    {
        for (int i = 0; i < samples.Length; i++)
        {
            float output = filter.Transform(samples[i] + (i % 3 == 0 ? Bias : 0));
            samples[i] = Math.Abs(output) < Silent ? 0 : output;
        }
    }
}
