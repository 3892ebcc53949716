using System.Numerics;

namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>Takes a multiple of the noise's magnitude, or of its power, from each bin, down to a floor.</summary>
internal sealed class SpectralSubtraction(INoiseEstimate noise, bool onPower, float overSubtraction, float floor) : IGainRule
{
    // The mean magnitude of Gaussian noise is √π/2 of its RMS.
    private const float MeanOverRms = 0.8862f;

    public double LookAheadSeconds => noise.LookAheadSeconds;

    public void Observe(StftFrame upcoming) => noise.Observe(upcoming);

    public void Decide(FrameAt frames, float[][] gains)
    {
        float[][] noisePower = noise.Next();
        for (int channel = 0; channel < gains.Length; channel++)
        {
            Span<Vector<float>> power = frames(0).Power[channel].AsSpan().AsVectors(), output = gains[channel].AsSpan().AsVectors();
            Span<Vector<float>> unwanted = noisePower[channel % noisePower.Length].AsSpan().AsVectors();
            for (int i = 0; i < output.Length; i++)
            {
                Vector<float> share = unwanted[i] / (power[i] + new Vector<float>(1e-30f));
                Vector<float> left = Vector.Max(Vector<float>.One - (overSubtraction * (onPower ? share : Vector.SquareRoot(share) * MeanOverRms)), Vector<float>.Zero);
                output[i] = Vector.Max(onPower ? Vector.SquareRoot(left) : left, new Vector<float>(floor));
            }
        }
    }
}
