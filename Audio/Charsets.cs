using System.Text.Unicode;
using Ude;

namespace Afp.Audio;

/// <summary>Reads text whose encoding nobody recorded.</summary>
internal static class Charsets
{
    public static string Decode(byte[] bytes) => EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF');

    public static Encoding EncodingOf(byte[] bytes)
    {
        // The detector does not know UTF-8's four-byte letters, and would garble a list that has an emoji.
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        var detector = new CharsetDetector();
        detector.Feed(bytes, 0, bytes.Length);
        detector.DataEnd();

        // Rippers and taggers write the Windows code page of their alphabet, which the detector mistakes for its near twins.
        string name = detector.Charset switch
        {
            "x-mac-cyrillic" or "KOI8-R" => "windows-1251",
            "ISO-8859-7" => "windows-1253",
            "ISO-8859-8" => "windows-1255",
            "EUC-KR" => "ks_c_5601-1987",
            "Shift-JIS" or "gb18030" or "Big5" or "EUC-JP" or "windows-1251" or "windows-1253" or "windows-1255" => detector.Charset,
            ['U', 'T', 'F', ..] => detector.Charset,
            _ => "windows-1252",
        };
        return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
    }
}
