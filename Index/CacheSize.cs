namespace Afp.Storage;

/// <summary>The size that a user gives a cache.</summary>
internal static class CacheSize
{
    /// <summary>In bytes, from a variable in megabytes; null if that is not set.</summary>
    public static long? FromEnvironment(string variable) => Environment.GetEnvironmentVariable(variable) switch
    {
        null or "" => null,
        string given when uint.TryParse(given, out uint megabytes) => (long)megabytes << 20,
        string given => throw new CatalogException(variable, $"'{given}' is not a whole number of megabytes"),
    };
}
