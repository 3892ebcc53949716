using System.Text.Unicode;
using Ude;

namespace Afp.Audio;

/// <summary>Reads text whose encoding nobody recorded.</summary>
internal static class Charsets
{
    // Below this, what the detector calls Greek or Hebrew is a Western word with two accents in a row.
    private const float LeastConfidence = 0.4f;

    public static string Decode(byte[] bytes, bool isName = false) => EncodingOf(bytes, isName).GetString(bytes).TrimStart('\uFEFF');

    /// <summary>A name or two are too short to tell one alphabet from another, so with <paramref name="isName"/> any but the Latin is Cyrillic.</summary>
    public static Encoding EncodingOf(byte[] bytes, bool isName = false)
    {
        // The detector does not know UTF-8's four-byte letters, and would garble a list that has an emoji.
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        var detector = new CharsetDetector();
        detector.Feed(bytes, 0, bytes.Length);
        detector.DataEnd();

        // Rippers and taggers write their system's code page, so each of the detector's names stands for the Windows one of its script.
        int codePage = detector.Charset switch
        {
            "UTF-8" => 65001,
            "UTF-16LE" => 1200,
            "UTF-16BE" => 1201,
            "UTF-32LE" => 12000,
            "UTF-32BE" => 12001,
            "Shift-JIS" => 932,
            "gb18030" => 936,
            "EUC-KR" => 949,
            "Big5" => 950,
            "EUC-JP" => 51932,
            "windows-1251" or "x-mac-cyrillic" => 1251,
            "KOI8-R" => isName ? 1251 : 20866,
            "windows-1253" or "ISO-8859-7" when detector.Confidence > LeastConfidence => isName ? 1251 : 1253,
            "windows-1255" or "ISO-8859-8" when detector.Confidence > LeastConfidence => isName ? 1251 : 1255,
            _ => 1252,
        };
        return CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
    }
}
