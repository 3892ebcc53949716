namespace Afp.Training.Denoising;

/// <summary>A stretch of clean music, and the same stretch as a microphone heard it. Both have one length.</summary>
/// <param name="Clean">The music.</param>
/// <param name="Heard">The recording of it.</param>
/// <param name="IsSum">Whether the recording is the music plus something else, sample for sample.</param>
internal sealed record Performance(float[] Clean, float[] Heard, bool IsSum = false);
