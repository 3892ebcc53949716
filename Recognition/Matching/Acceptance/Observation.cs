using Afp.Fingerprint;

namespace Afp.Recognition.Matching.Acceptance;

/// <summary>How a query must differ from a track to fit it. The freer the change, the more ways there are to get lucky.</summary>
internal enum Change
{
    None,

    /// <summary>Speed, or tempo alone, or pitch alone.</summary>
    One,

    /// <summary>Tempo and pitch, each by its own factor.</summary>
    Two,
}

/// <summary>All that is known of one place.</summary>
/// <param name="Raw">Its fit on the raw map.</param>
/// <param name="Learned">Its fit on the denoiser's map, if that was made.</param>
/// <param name="Clarity">The query's clarity. A true match of clear sound would score very high, so a middling score speaks against it.</param>
/// <param name="OverlapFrames">How many of the query's frames lie on the track.</param>
/// <param name="Change">How the query was changed.</param>
/// <param name="CatalogHours">How much music it was picked from.</param>
internal sealed record Observation(Fit Raw, Fit? Learned, float Clarity, double OverlapFrames, Change Change, double CatalogHours)
{
    /// <summary>How long the query is. It is longer than the overlap where it runs past an end of the track.</summary>
    public double QueryFrames { get; init; } = OverlapFrames;

    /// <summary>In how many pieces the query was laid on the track. Each is another chance to get lucky.</summary>
    public int Pieces { get; init; } = 1;

    /// <summary>Known once the catalogue has been swept.</summary>
    public Rivals? Rivals { get; init; }

    /// <summary>Over the maps that there are.</summary>
    public double Strength => Raw.Strength + (Learned?.Strength ?? 0);
}
