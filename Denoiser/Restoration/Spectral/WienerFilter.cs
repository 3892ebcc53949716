using System.Numerics;

namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>
/// Keeps, of each bin, the share of its power that is not noise. The smoothed form takes that power as a median over
/// five frames, which stops the warbling that single frames cause.
/// </summary>
internal sealed class WienerFilter(INoiseEstimate noise, bool smoothed, float noiseGain, float floor) : IGainRule
{
    public double LookAheadSeconds => noise.LookAheadSeconds;

    public void Observe(StftFrame upcoming) => noise.Observe(upcoming);

    public void Decide(FrameAt frames, float[][] gains)
    {
        float[][] noisePower = noise.Next();
        for (int channel = 0; channel < gains.Length; channel++)
        {
            Span<Vector<float>> Power(int distance) => frames(smoothed ? distance : 0).Power[channel].AsSpan().AsVectors();
            Span<Vector<float>> a = Power(-3), b = Power(-1), own = Power(0), c = Power(1), d = Power(3);
            Span<Vector<float>> unwanted = noisePower[channel % noisePower.Length].AsSpan().AsVectors(), output = gains[channel].AsSpan().AsVectors();
            for (int i = 0; i < output.Length; i++)
            {
                Vector<float> power = Median(a[i], b[i], own[i], c[i], d[i]) + new Vector<float>(1e-30f);
                output[i] = Vector.Max(Vector<float>.One - (noiseGain * unwanted[i] / power), new Vector<float>(floor));
            }
        }
    }

    // The larger of two minima and the smaller of two maxima are the middle two of four values.
    private static Vector<float> Median(Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d, Vector<float> e)
    {
        Vector<float> one = Vector.MaxNative(Vector.MinNative(a, b), Vector.MinNative(d, e)), other = Vector.MinNative(Vector.MaxNative(a, b), Vector.MaxNative(d, e));
        return Vector.MaxNative(Vector.MinNative(one, other), Vector.MinNative(Vector.MaxNative(one, other), c));
    }
}
