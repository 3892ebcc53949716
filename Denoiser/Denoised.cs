namespace Afp.Denoiser;

/// <summary>What a U-Net makes of a CQT. A model trained only as in the paper gives the magnitude alone.</summary>
/// <param name="Magnitude">The denoised CQT.</param>
/// <param name="PeakChance">For each cell, how likely the clean music has a final peak there.</param>
/// <param name="Evidence">A map trained so that the true track's peaks outscore those of other tracks.</param>
/// <param name="Mask">The gain from 0 to 1 that takes out the noise and leaves the room and the tone colour: for listening.</param>
internal sealed record Denoised(Spectrogram Magnitude, Spectrogram? PeakChance, Spectrogram? Evidence, Spectrogram? Mask) : IDisposable
{
    public void Dispose()
    {
        Magnitude.Dispose();
        PeakChance?.Dispose();
        Evidence?.Dispose();
        Mask?.Dispose();
    }
}
