namespace Afp.Recognition.Monitoring;

/// <summary>An occurrence as the tracker reports it, in frames of the input.</summary>
/// <param name="Track">The track.</param>
/// <param name="Alignment">How it lay at the start, counted from the input's first frame.</param>
/// <param name="Start">Where it begins.</param>
/// <param name="End">Where it ends; null in an announcement.</param>
/// <param name="LogOdds">The natural log of the odds that it was played.</param>
/// <param name="Score">How well its peaks fit over all of it.</param>
internal sealed record Sighting(Track Track, Alignment Alignment, long Start, long? End, double LogOdds, double Score);
