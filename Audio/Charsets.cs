using System.Text.Unicode;
using UtfUnknown;

namespace Afp.Audio;

/// <summary>Reads text whose encoding nobody recorded.</summary>
internal static class Charsets
{
    private const int Western = 1252;

    // The detector's names for what rippers and taggers write. It knows rarer code pages too, such as those of DOS and old Macs, and
    // takes much Western text for those. What it calls KOI8-R or ISO Arabic is more often Windows Cyrillic with many capitals.
    private static readonly Dictionary<string, int> CodePages = new()
    {
        ["utf-8"] = 65001,
        ["utf-16le"] = 1200,
        ["utf-16be"] = 1201,
        ["utf-32le"] = 12000,
        ["utf-32be"] = 12001,
        ["windows-1250"] = 1250,
        ["iso-8859-2"] = 28592,
        ["windows-1251"] = 1251,
        ["x-mac-cyrillic"] = 1251,
        ["koi8-r"] = 1251,
        ["iso-8859-6"] = 1251,
        ["windows-1252"] = Western,
        ["iso-8859-1"] = Western,
        ["windows-1253"] = 1253,
        ["iso-8859-7"] = 1253,
        ["iso-8859-9"] = 1254,
        ["windows-1255"] = 1255,
        ["iso-8859-8"] = 1255,
        ["windows-1256"] = 1256,
        ["shift-jis"] = 932,
        ["euc-jp"] = 51932,
        ["gb18030"] = 936,
        ["euc-kr"] = 949,
        ["cp949"] = 949,
        ["big5"] = 950,
    };

    public static string Decode(byte[] bytes) => EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF');

    public static Encoding EncodingOf(byte[] bytes)
    {
        // Valid UTF-8 needs no guess, and the detector guesses wrong when few of its letters have accents.
        if (Utf8.IsValid(bytes))
        {
            return Encoding.UTF8;
        }

        IEnumerable<DetectionDetail> likeliestFirst = CharsetDetector.DetectFromBytes(bytes).Details ?? [];
        int codePage = likeliestFirst.Select(guess => CodePages.GetValueOrDefault(guess.EncodingName)).FirstOrDefault(page => page != 0, Western);
        return CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
    }
}
