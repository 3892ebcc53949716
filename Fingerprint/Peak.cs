namespace Afp.Fingerprint;

/// <summary>A local maximum of a spectrogram. Lists of peaks are ordered by frame, then bin.</summary>
internal readonly record struct Peak(int Frame, int Bin, float Strength);
