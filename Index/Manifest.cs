using System.Buffers.Binary;

namespace Afp.Storage;

/// <summary>The root of a catalogue. Replacing it is what makes any change visible.</summary>
/// <param name="Settings">What queries and new references are fingerprinted with.</param>
/// <param name="Segments">The index.</param>
/// <param name="Fence">Groups of blobs below this that nothing refers to may be deleted at any time, so no commit may start to use one.</param>
internal sealed record Manifest(FingerprintSettings Settings, IReadOnlyList<SegmentInfo> Segments, long Fence = 0)
{
    public const int Format = 2;

    private const int Magic = 0x43504641; // "AFPC"

    /// <summary>The format that it was read in. It is always written in the newest, and that is all that an upgrade takes.</summary>
    public int StoredFormat { get; init; } = Format;

    /// <summary>A commit that edits a stored track's record must change this. While it stays, what was learned of tracks' tags still holds.</summary>
    public int RecordStamp { get; init; } = Random.Shared.Next();

    public int TrackCount => Segments.Sum(segment => segment.TrackCount - segment.Removed.Count);

    public long Frames => Segments.Sum(segment => segment.TrackFrames - segment.RemovedFrames);

    public static CatalogException NewerFormat(string name, long format) =>
        new(name, $"catalogue format {format} is newer than this afp reads ({Format}); upgrade afp");

    public static Manifest Parse(byte[] value, string name)
    {
        bool hasMagic = value.Length >= 8 && BinaryPrimitives.ReadInt32LittleEndian(value) == Magic;
        if (hasMagic && BinaryPrimitives.ReadInt32LittleEndian(value.AsSpan(4)) is > Format and int format)
        {
            throw NewerFormat(name, format);
        }

        return Sealed.Read(value, 0, Read) ?? throw CatalogException.Damage(name, "its manifest cannot be read");
    }

    /// <summary>The first of some new groups. They lie above any fence that was read before, unless it is false; a writer would then try for ever.</summary>
    public async Task<long> ReserveGroupsAsync(ICatalogStore store, int count, CancellationToken cancellation)
    {
        long first = await store.ReserveGroupsAsync(count, cancellation).ConfigureAwait(false);
        return first >= Fence ? first : throw CatalogException.Damage(store.Name, "its manifest is ahead of its counter");
    }

    public byte[] ToBytes() => Sealed.Write(0, writer =>
    {
        writer.Write(Magic);
        writer.Write(Format);
        writer.Write(RecordStamp);

        // Commits compare manifests, so no two may be equal.
        writer.Write(Random.Shared.Next());
        writer.Write(Fence);
        writer.Write(SettingsJson.Write(Settings));
        writer.Write(Segments.Count);
        foreach (SegmentInfo segment in Segments)
        {
            segment.Write(writer);
        }
    });

    private static Manifest? Read(BinaryReader reader)
    {
        _ = reader.ReadInt32(); // The magic.
        int format = reader.ReadInt32();
        int recordStamp = reader.ReadInt32();
        _ = reader.ReadInt32(); // The nonce.
        long fence = reader.ReadInt64();
        if (SettingsJson.ReadFingerprint(reader.ReadString()) is not { } settings)
        {
            return null;
        }

        settings = format == 1 ? settings.WithCurrentPeaks() : settings;
        return new Manifest(settings, reader.ReadList(SegmentInfo.Read), fence) { StoredFormat = format, RecordStamp = recordStamp };
    }
}
