using Afp.Recognition.Retrieval;

namespace Afp.Recognition.Verification;

/// <summary>How a query must differ from a track to fit it. The freer the change, the more ways there are to get lucky.</summary>
internal enum Change
{
    None,

    /// <summary>Speed, or tempo alone, or pitch alone.</summary>
    One,

    /// <summary>Tempo and pitch, each by its own factor.</summary>
    Two,
}

/// <summary>How well all of a track's peaks fit a window at one place.</summary>
/// <param name="Raw">The fit on the raw map.</param>
/// <param name="Learned">The fit on the detector's map, if that was made.</param>
/// <param name="Clarity">The window's clarity. A true match of clear sound would score very high, so a middling score speaks against it.</param>
/// <param name="OverlapFrames">How many of the window's frames lie on the track.</param>
/// <param name="Change">How the query was changed.</param>
internal record Measurement(Fit Raw, Fit? Learned, float Clarity, double OverlapFrames, Change Change)
{
    /// <summary>How long the window is. It is longer than the overlap where it runs past an end of the track.</summary>
    public double QueryFrames { get; init; } = OverlapFrames;

    /// <summary>In how many pieces the window was laid on the track. Each is another chance to get lucky.</summary>
    public int Pieces { get; init; } = 1;

    /// <summary>Over the maps that there are.</summary>
    public double Strength => Raw.Strength + (Learned?.Strength ?? 0);
}

/// <summary>A place, aligned to the frame and measured.</summary>
internal sealed record VerifiedPlace(Place Place, Measurement Measurement)
{
    /// <summary>How well its peaks fit the raw map, for ranking tracks that all match.</summary>
    public float Score { get; init; } = Measurement.Raw.Score;
}

/// <summary>An index's <see cref="Candidates"/>, verified.</summary>
/// <param name="Best">The best place in each of the best few tracks.</param>
/// <param name="Background">The strongest places in different recordings, the strongest first. Null if the index gave no sample.</param>
internal sealed record VerifiedPlaces(IReadOnlyList<VerifiedPlace> Best, IReadOnlyList<VerifiedPlace>? Background = null);
