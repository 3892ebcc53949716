namespace Afp;

/// <summary>A catalogue or export cannot be used. The message is one line that names it and the cause.</summary>
public sealed class CatalogException : IOException
{
    internal CatalogException(string name, string cause, Exception? inner = null)
        : base($"{name}: {cause}", inner) => Cause = cause;

    /// <summary>The cause alone, without the name.</summary>
    public string Cause { get; }

    /// <summary>Whether the cause is only that the catalogue has no tracks yet.</summary>
    public bool IsEmpty { get; internal init; }

    /// <summary>Stored data was missing or failed its checksum. Unless another process has just replaced it, it is lost.</summary>
    internal bool IsDamage { get; private init; }

    /// <summary>The store has no room for more.</summary>
    internal bool IsFull { get; init; }

    internal static CatalogException Damage(string name, string what) =>
        new(name, $"the catalogue is damaged ({what}); run 'afp check --repair'") { IsDamage = true };
}
