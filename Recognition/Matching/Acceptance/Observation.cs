using Afp.Fingerprint;

namespace Afp.Recognition.Matching.Acceptance;

/// <summary>All that is known of one place.</summary>
/// <param name="Raw">Its fit on the raw map.</param>
/// <param name="Learned">Its fit on the denoiser's map, if that was made.</param>
/// <param name="Clarity">The query's clarity. A true match of clear sound would score very high, so a middling score speaks against it.</param>
/// <param name="OverlapFrames">How many of the query's frames lie on the track.</param>
/// <param name="IsChanged">Whether it needs a change of tempo or pitch, of which there are many to get lucky with.</param>
internal sealed record Observation(Fit Raw, Fit? Learned, float Clarity, double OverlapFrames, bool IsChanged);
