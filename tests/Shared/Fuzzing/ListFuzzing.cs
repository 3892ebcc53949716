using Afp.Audio;
using Afp.Audio.Lists;
using Afp.Augment;

namespace Afp.Tests.Shared.Fuzzing;

/// <summary>Rounds for lists of files. Entries are located but not opened, since a mangled one may name any folder.</summary>
internal sealed class ListFuzzing(Scratch scratch)
{
    private static readonly Encoding[] Encodings = [new UTF8Encoding(false), Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.Latin1];

    private readonly string _song = scratch.Wav("música/a b.wav", [new float[16]], 0.001);

    public Task Feed(Random random)
    {
        string[] lines = ["#EXTM3U", "#EXTINF:1,Title", "música/a b.wav", "", $"\"{_song}\"", "música\\a b.wav", new Uri(_song).AbsoluteUri];
        Encoding encoding = random.Pick(Encodings);
        byte[] valid = [.. encoding.Preamble, .. encoding.GetBytes(string.Join(random.Pick(["\n", "\r\n", "\r"]), lines))];
        bool isMangled = random.Chance(0.95);
        string path = scratch.Path("list.m3u");
        File.WriteAllBytes(path, isMangled ? Mangler.Mangle(valid, random, "file:", "file://", "%00", "%", "\"", "..", "\\", "\n", "\uFFFD", "-", new string('x', 5000)) : valid);

        List<string> entries = PathList.Read(path);
        int found = entries.Count(Disk.Exists);
        return isMangled || (entries.Count, found) == (4, 4) ? Task.CompletedTask : throw new WrongAnswerException($"{found} of 4 entries were found");
    }
}
