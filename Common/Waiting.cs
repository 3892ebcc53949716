namespace Afp.Common;

/// <summary>Lets code that waits deep inside a call, for a lock or a pipe, learn that its caller has given up.</summary>
internal static class Waiting
{
    private static readonly AsyncLocal<CancellationToken> Current = new();

    public static CancellationToken Cancellation => Current.Value;

    /// <summary>Holds for the rest of the calling async method, and for all that it calls.</summary>
    public static void EndsWith(CancellationToken cancellation) => Current.Value = cancellation;
}
