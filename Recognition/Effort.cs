namespace Afp;

/// <summary>How hard a query is searched for. A search always ends as soon as a track is sure.</summary>
public enum Effort
{
    /// <summary>Every stage of the search.</summary>
    Normal,

    /// <summary>The cheapest stages only, which miss faint music.</summary>
    Quick,

    /// <summary>Every stage, with many more look-ups and candidates.</summary>
    Deep,
}
