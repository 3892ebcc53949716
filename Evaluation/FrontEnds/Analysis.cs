using Afp.Fingerprint;

namespace Afp.Evaluation.FrontEnds;

/// <summary>A recording as a front end sees it.</summary>
internal sealed record Analysis(Spectrogram Magnitude, Spectrogram Sparse, List<Peak> Extracted, List<Peak> Final)
{
    public static Analysis Of(Spectrogram magnitude, FingerprintSettings settings)
    {
        using var salience = new Salience(magnitude);
        List<Peak> extracted = PeakStages.Extracted(salience, settings);
        return new(magnitude, salience.Sparse(), extracted, PeakStages.Final(extracted, salience, settings));
    }

    public static Analysis Of(float[] samples, FingerprintSettings settings) => Of(Cqt.For(settings.Cqt).Transform(samples), settings);
}
