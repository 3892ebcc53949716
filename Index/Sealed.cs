using System.Buffers.Binary;
using System.Diagnostics.CodeAnalysis;
using System.IO.Hashing;

namespace Afp.Storage;

/// <summary>Every stored value ends in a checksum that is seeded with its address, so that a damaged or misplaced one is noticed.</summary>
internal static class Sealed
{
    public const int ChecksumBytes = 4;

    /// <summary>Fills in the last four bytes.</summary>
    public static byte[] Seal(byte[] value, long seed)
    {
        BinaryPrimitives.WriteUInt32LittleEndian(value.AsSpan(value.Length - ChecksumBytes), Checksum(value, seed));
        return value;
    }

    public static bool IsWhole([NotNullWhen(true)] byte[]? value, long seed) => IsWhole(value.AsSpan(), seed);

    public static bool IsWhole(ReadOnlySpan<byte> value, long seed) =>
        value.Length >= ChecksumBytes && BinaryPrimitives.ReadUInt32LittleEndian(value[^ChecksumBytes..]) == Checksum(value, seed);

    public static byte[] Write(long seed, Action<BinaryWriter> write)
    {
        using var bytes = new MemoryStream();

        // The default encoder throws on a lone surrogate, which a file name may hold.
        using var writer = new BinaryWriter(bytes, Encoding.UTF8);
        write(writer);
        writer.Write(0u);
        return Seal(bytes.ToArray(), seed);
    }

    /// <summary>Null if the value is missing, fails its checksum or cannot be parsed.</summary>
    public static T? Read<T>(byte[]? value, long seed, Func<BinaryReader, T?> read)
        where T : class
    {
        try
        {
            return IsWhole(value, seed) ? read(new BinaryReader(new MemoryStream(value, 0, value.Length - ChecksumBytes))) : null;
        }
        catch (Exception failure) when (failure is (IOException and not CatalogException) or FormatException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>Reads a count and that many items. A false count runs into the end of the value before it can exhaust memory.</summary>
    public static List<T> ReadList<T>(this BinaryReader reader, Func<BinaryReader, T> readItem)
    {
        var items = new List<T>();
        for (int left = reader.ReadInt32(); left > 0; left--)
        {
            items.Add(readItem(reader));
        }

        return items;
    }

    private static uint Checksum(ReadOnlySpan<byte> value, long seed) => (uint)XxHash3.HashToUInt64(value[..^ChecksumBytes], seed);
}
