namespace Afp.Tests.Support;

/// <summary>The files in tests/Fixtures.</summary>
internal static class Fixtures
{
    public static string Path(string name) => System.IO.Path.Join(AppContext.BaseDirectory, "Fixtures", name);
}
