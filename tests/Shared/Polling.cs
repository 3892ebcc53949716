using System.Diagnostics;

namespace Afp.Tests.Shared;

/// <summary>Waits for what another process does.</summary>
internal static class Polling
{
    public static async Task UntilAsync(Func<bool> condition, string what)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); await Task.Delay(20))
        {
            if (clock.Elapsed > TimeSpan.FromSeconds(90))
            {
                throw new TimeoutException($"gave up waiting for {what}");
            }
        }
    }
}
