using System.Buffers.Binary;

namespace Afp.Storage.Maintenance;

/// <summary>What an export says of itself before its tracks.</summary>
internal sealed record ExportHead(int Format, FingerprintSettings Settings);

/// <summary>
/// The export format: a magic and a version, then records of a length and a checksummed body. The first holds the
/// settings, each of the next a track with its peaks, and the last is empty. Checksums are seeded with the record's number.
/// </summary>
internal static class ExportFile
{
    public const int Format = 2;

    private const int LargestRecordBytes = 256 << 20;

    private static ReadOnlySpan<byte> Magic => "AFPEXPORT\r\n\0"u8;

    public static void WriteStart(Stream stream, FingerprintSettings settings)
    {
        stream.Write(Magic);
        stream.Write(BitConverter.GetBytes(Format));
        WriteRecord(stream, 0, writer => writer.Write(SettingsJson.Write(settings)));
    }

    /// <summary>Tracks are numbered from 1.</summary>
    public static void WriteTrack(Stream stream, int number, FingerprintedTrack track) => WriteRecord(stream, number, writer =>
    {
        track.InGroup(0).Record.Write(writer);
        writer.Write(track.Chunks.Length);
        foreach (byte[] chunk in track.Chunks)
        {
            writer.Write(chunk.Length - Sealed.ChecksumBytes);
            writer.Write(chunk, 0, chunk.Length - Sealed.ChecksumBytes);
        }
    });

    public static void WriteEnd(Stream stream, int trackCount) => WriteRecord(stream, trackCount + 1, _ => { });

    public static ExportHead ReadStart(Stream stream, string name)
    {
        Span<byte> head = stackalloc byte[Magic.Length + sizeof(int)];
        if (stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) < head.Length || !head.StartsWith(Magic))
        {
            throw new CatalogException(name, "the file is not an afp export");
        }

        uint format = BinaryPrimitives.ReadUInt32LittleEndian(head[Magic.Length..]);
        if (format > Format)
        {
            throw new CatalogException(name, $"export format {format} is newer than this afp reads ({Format}); upgrade afp");
        }

        FingerprintSettings? settings = Sealed.Read(ReadRecord(stream, name), 0, reader => SettingsJson.ReadFingerprint(reader.ReadString()));
        if (settings is null || format == 0)
        {
            throw Damaged(name);
        }

        return new ExportHead((int)format, format == 1 ? settings.WithCurrentPeaks() : settings);
    }

    public static IEnumerable<FingerprintedTrack> ReadTracks(Stream stream, string name, ExportHead head)
    {
        for (int number = 1; ; number++)
        {
            byte[] record = ReadRecord(stream, name);
            if (record.Length == Sealed.ChecksumBytes && Sealed.IsWhole(record, number) && stream.Position == stream.Length)
            {
                yield break;
            }

            yield return Sealed.Read(record, number, reader => ParseTrack(reader, head)) ?? throw Damaged(name);
        }
    }

    private static FingerprintedTrack? ParseTrack(BinaryReader reader, ExportHead head)
    {
        TrackRecord record = TrackRecord.Read(reader, head.Format);
        List<byte[]> chunks = reader.ReadList<byte[]>(list => [.. list.ReadBytes(Math.Min(list.ReadInt32(), 2 * ushort.MaxValue)), .. new byte[Sealed.ChecksumBytes]]);
        return chunks.Count == record.Ref.ChunkCount && record.Track.Duration >= TimeSpan.Zero && record.Track.Duration.TotalDays < 1000
            && chunks.Index().All(chunk => PeakChunk.IsWellFormed(chunk.Item, head.Settings.Cqt.Bins, record.Ref.Frames - (chunk.Index * PeakChunk.Frames)))
            ? new FingerprintedTrack(record, [.. chunks])
            : null;
    }

    private static void WriteRecord(Stream stream, int number, Action<BinaryWriter> write)
    {
        byte[] record = Sealed.Write(number, write);
        stream.Write(BitConverter.GetBytes(record.Length));
        stream.Write(record);
    }

    private static byte[] ReadRecord(Stream stream, string name)
    {
        Span<byte> prefix = stackalloc byte[sizeof(int)];
        uint length = stream.ReadAtLeast(prefix, prefix.Length, throwOnEndOfStream: false) == prefix.Length ? BinaryPrimitives.ReadUInt32LittleEndian(prefix) : uint.MaxValue;
        byte[] record = length <= Math.Min(LargestRecordBytes, stream.Length - stream.Position) ? new byte[length] : throw Damaged(name);
        stream.ReadExactly(record);
        return record;
    }

    private static CatalogException Damaged(string name) => new(name, "the export is cut off or damaged");
}
