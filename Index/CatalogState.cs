namespace Afp.Storage;

/// <summary>A catalogue as one reading of its manifest shows it. Nothing is parsed until asked for, so a damaged one can be repaired.</summary>
internal sealed class CatalogState(CatalogReader reader, byte[]? stored)
{
    public CatalogReader Reader => reader;

    /// <summary>The manifest as the store holds it; null before the first commit.</summary>
    public byte[]? Stored => stored;

    public Manifest Manifest => field ??= reader.ParseManifest(stored);

    /// <summary>Whether another writer has committed since.</summary>
    public async Task<bool> IsStaleAsync(CancellationToken cancellation)
    {
        byte[]? now = await reader.Store.ReadManifestAsync(cancellation).ConfigureAwait(false);
        return !now.AsSpan().SequenceEqual(stored);
    }
}
