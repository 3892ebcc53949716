using Afp.Fingerprint;
using Afp.Storage;

namespace Afp.Recognition.Matching;

/// <summary>A verified place in a track.</summary>
/// <param name="Track">The track.</param>
/// <param name="Alignment">How the query lies on it.</param>
/// <param name="Score">How well its peaks fit, for ranking tracks that all match.</param>
/// <param name="LogOdds">The natural log of the odds that this is the query's music.</param>
/// <param name="Observation">What the odds were computed from.</param>
internal sealed record Finding(TrackRef Track, Alignment Alignment, float Score, double LogOdds, Observation Observation);
