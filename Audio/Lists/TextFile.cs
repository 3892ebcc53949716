using System.Text;

namespace Afp.Audio.Lists;

/// <summary>Opens text as editors, players and spreadsheets save it.</summary>
internal static class TextFile
{
    private const int HeadBytes = 4096;

    /// <summary><paramref name="kind"/> is what messages call it.</summary>
    public static StreamReader Open(string path, string kind, int largestMegabytes)
    {
        FileStream file = Disk.OpenRead(path);
        try
        {
            if (!file.CanSeek)
            {
                throw new InvalidDataException($"a {kind} must be a file, not a pipe");
            }

            if (file.Length > (long)largestMegabytes << 20)
            {
                throw new InvalidDataException($"the {kind} is larger than the limit of {largestMegabytes} MB");
            }

            Encoding encoding = GuessEncoding(file);
            file.Position = 0;
            return new StreamReader(file, encoding, detectEncodingFromByteOrderMarks: true);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>Without spaces at its ends, or the invisible marks that joining and pasting files leave there.</summary>
    public static string Clean(string text) => text.Trim().Trim('\uFEFF', '\u200B', '\u001A').Trim();

    // A byte-order mark overrides this. Text that is not UTF-8 is taken as Windows-1252, the old default of all these formats.
    private static Encoding GuessEncoding(FileStream file)
    {
        byte[] head = new byte[Math.Min(file.Length, HeadBytes)];
        file.ReadExactly(head);
        if (head.AsSpan().Count((byte)0) > 1)
        {
            return head.AsSpan().IndexOf((byte)0) % 2 == 1 ? Encoding.Unicode : Encoding.BigEndianUnicode;
        }

        file.Position = 0;
        return IsUtf8(file) ? Encoding.UTF8 : LegacyText.Western;
    }

    private static bool IsUtf8(FileStream file)
    {
        var strict = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false, throwOnInvalidBytes: true);
        using Stream checking = Encoding.CreateTranscodingStream(file, strict, Encoding.Unicode, leaveOpen: true);
        try
        {
            checking.CopyTo(Stream.Null);
            return true;
        }
        catch (DecoderFallbackException)
        {
            return false;
        }
    }
}
