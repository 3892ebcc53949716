using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration.Generative.Mel;

/// <summary>Finds a sound for a mel spectrogram by turns: give the spectra the wanted magnitudes, then make them a real sound's (Griffin and Lim, 1984).</summary>
internal static class GriffinLim
{
    // Of each of the two searches, as in Kandpal et al.
    private const int Rounds = 100;

    // Each round goes on past its result by this share of its way (Perraudin et al., 2013).
    private const float Momentum = 0.95f;

    /// <summary>The search starts from the phases of <paramref name="start"/>, which it overwrites.</summary>
    public static float[] Sound(MelSpectrogram mel, Spectra start, CancellationToken cancellation)
    {
        float[] magnitudes = mel.BinMagnitudes(Rounds);
        int length = MelSpectrogram.SamplesOf(mel.Frames);
        float[] samples = WithMagnitudes(start, magnitudes).ToSamples(length);
        float[] ahead = [.. samples];
        for (int round = 1; round < Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            float[] next = WithMagnitudes(Spectra.Of(ahead, start.Shape), magnitudes).ToSamples(length);
            TensorPrimitives.Lerp(samples, next, 1 + Momentum, ahead);
            samples = next;
        }

        return samples;
    }

    private static Spectra WithMagnitudes(Spectra spectra, float[] magnitudes)
    {
        float[] gains = spectra.Power();
        TensorPrimitives.Add(gains, 1e-24f, gains);
        TensorPrimitives.Sqrt(gains, gains);
        TensorPrimitives.Divide(magnitudes, gains, gains);
        spectra.Scale(gains);
        return spectra;
    }
}
