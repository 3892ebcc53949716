namespace Afp.Storage.Stores;

/// <summary>Turns what a user gives as a catalogue into a store.</summary>
internal static class CatalogLocation
{
    public const string EnvironmentVariable = "AFP_CATALOG";

    public static string DataFolder =>
        Path.Join(Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify), "afp");

    public static string Resolve(string? location)
    {
        location = string.IsNullOrWhiteSpace(location) ? Environment.GetEnvironmentVariable(EnvironmentVariable) : location;
        return string.IsNullOrWhiteSpace(location)
            ? Path.Join(DataFolder, "catalog.afp")
            : location;
    }

    public static Task<ICatalogStore> OpenAsync(string? location)
    {
        location = Resolve(location);
        int colon = location.IndexOf("://", StringComparison.Ordinal);
        return colon > 1 && location[..colon].All(char.IsAsciiLetterOrDigit) ? RedisStore.ConnectAsync(location) : Task.FromResult<ICatalogStore>(new SqliteStore(location));
    }
}
