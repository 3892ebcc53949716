namespace Afp;

/// <summary>How hard a query is searched for. A search always ends as soon as a track is sure.</summary>
public enum Effort
{
    /// <summary>Everything that is affordable at the catalogue's size.</summary>
    Normal,

    /// <summary>The cheapest stages only: no denoiser and no sweep.</summary>
    Quick,

    /// <summary>Everything, at any size.</summary>
    Deep,
}
