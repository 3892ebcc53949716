namespace Afp.Denoiser;

/// <summary>The samples that a CQT was made from. A detector hears steady tones in them that the CQT is too coarse to show.</summary>
/// <param name="Samples">Mono, at the CQT's rate. Empty for a picture that has no sound behind it.</param>
/// <param name="BinOffset">How much higher than usual the CQT's bins lie.</param>
internal readonly record struct Waveform(ReadOnlyMemory<float> Samples, double BinOffset = 0);
