using System.IO.Hashing;

namespace Afp.Recognition.Ingesting;

/// <summary>
/// Describes a file so that a change shows without decoding it. Size and time alone do not do: adverts out of one
/// archive have the same of both, and some taggers keep them. So a few of its bytes are read too.
/// </summary>
internal static class FileSignatures
{
    private const int ProbeBytes = 8192;
    private const int Probes = 3;

    /// <summary>Call this before reading the file, so that one that changes meanwhile does not look unchanged.</summary>
    public static TrackFile Describe(string path)
    {
        if (!Path.IsPathRooted(path) || Disk.StampOf(path) is not { } stamp)
        {
            return new TrackFile(path);
        }

        // A pipe has no bytes, and opening it could wait for ever.
        return new TrackFile(path, stamp.Bytes, stamp.Bytes > 0 ? SignatureOf(path, stamp) : TrackFile.Unknown);
    }

    private static long SignatureOf(string path, FileStamp stamp)
    {
        var hash = new XxHash3(seed: stamp.ModifiedTicks);
        Span<byte> bytes = stackalloc byte[ProbeBytes];
        try
        {
            using FileStream file = Disk.OpenRead(path);
            for (int probe = 0; probe < Probes; probe++)
            {
                file.Position = Math.Max(0, stamp.Bytes - ProbeBytes) * probe / (Probes - 1);
                hash.Append(bytes[..file.ReadAtLeast(bytes, ProbeBytes, throwOnEndOfStream: false)]);
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or NotSupportedException)
        {
            return TrackFile.Unknown;
        }

        return (long)(hash.GetCurrentHashAsUInt64() >> 1);
    }
}
