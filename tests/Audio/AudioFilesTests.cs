using Afp.Audio;
using Afp.Augment;

namespace Afp.Tests.AudioTests;

public class AudioFilesTests : TempFolder
{
    private static readonly float[] Blip = Music.Tone(440, 0.1);

    [SkippableFact]
    public void A_music_folder_gives_its_audio_once_and_nothing_else()
    {
        Tools.NeedLinux();
        string[] audio = [Put("music/A.WAV", Blip), Put("music/album/no extension", Blip), Put("music/album/wrong.dat", Blip)];
        Put("outside.wav", Blip);
        Put("music/cover.jpg", new byte[] { 0xFF, 0xD8, 0xFF, 0xE0, 0, 16, 74, 70, 73, 70, 0, 1, 1, 0, 0, 1, 0, 1 });
        Put("music/photo.heic", "\0\0\0\u0018ftypheic\0\0\0\0mif1heic");
        Put("music/album.cue", "FILE \"A.WAV\" WAVE\n  TRACK 01 AUDIO");
        Put("music/rip.log", (byte[])[.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes("Exact copy of the disc")]);
        Put("music/list.m3u", "A.WAV");
        Put("music/._A.WAV", "resource fork");
        Directory.CreateSymbolicLink(At("music/album/up"), "..");
        Directory.CreateSymbolicLink(At("music/parent"), Root);
        Assert.Equal(audio, AudioFiles.Require(At("music")));
    }

    [SkippableFact]
    public void Formats_with_unknown_extensions_are_found_by_their_content()
    {
        string[] formats = ["ac3", "adts", "au", "flv", "gsm", "mp3", "mpegts", "mxf_opatom", "w64"];
        foreach (string format in formats)
        {
            Tools.Ffmpeg("-i", Put("in.wav", Music.Track(1).Cut(0, 4)), "-ar", format switch { "gsm" => "8000", "flv" => "44100", _ => "48000" }, "-f", format, At($"music/{format}.dat"));
        }

        Put("music/code.ts", "const greeting = 'Good morning';\n");
        List<string> found = AudioFiles.Require(At("music"));
        Assert.Equal(formats, found.Select(Path.GetFileNameWithoutExtension));
        Assert.All(found, path => Assert.Equal(4, (double)AudioReader.ReadMono(path, Music.Rate).Length / Music.Rate, 0.15));
    }

    [SkippableFact]
    public void Names_that_are_not_UTF_8_are_read_as_Windows_1252()
    {
        Tools.NeedLinux();
        Put("in.wav", Blip);
        const string Script = """cd "$0"; f=$(printf 'music/\351t\351'); mkdir -p "$f"; cp in.wav "$f/$(printf 'caf\351.wav')"; cp in.wav "$f/$(printf 'l\222eau')" """;
        try
        {
            Tools.Succeed("sh", "-c", Script, Root);
            string[] expected = [Path.Join(Root, "music/été/café.wav"), Path.Join(Root, "music/été/l’eau")];
            Assert.Equal(expected, AudioFiles.Require(At("music")));
            Assert.Equal(expected[..1], AudioFiles.Require(Path.Join(Root, "music/\uFFFDt\uFFFD/caf\uFFFD.wav")));
            Assert.Equal(Blip.Length, AudioReader.ReadMono(expected[1], Music.Rate).Length);
            Assert.Equal(new FileInfo(At("in.wav")).Length, Disk.StampOf(expected[0]).Value.Bytes);
            Assert.Equal(DateTime.UtcNow, new DateTime(Disk.StampOf(expected[0]).Value.ModifiedTicks), TimeSpan.FromMinutes(10));
        }
        finally
        {
            Tools.Succeed("rm", "-r", At("music"));
        }
    }

    [Theory]
    [InlineData("L’été à Zürich", 1252)]
    [InlineData("Größenwahn", 1252)]
    [InlineData("Группа крови", 1251)]
    [InlineData("Ágætis byrjun 東京", 65001)]
    [InlineData("path,title\nmusic/a long name of a file.flac,Café 🎵", 65001)]
    public void Text_gives_the_letters_that_were_meant(string text, int codePage) =>
        Assert.Equal(text, Charsets.Decode((CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.UTF8).GetBytes(text)));

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-32", true, "\n")]
    [InlineData("latin1", false, "\r\n")]
    public void A_list_gives_the_same_files_however_it_was_saved(string encodingName, bool withMark, string newline)
    {
        string[] audio = [Put("music/café.wav", Blip), Put("music/b c.wav", Blip), Put("lists/#1.wav", Blip), Put("music/d.wav", Blip), Put("music/e.wav", Blip)];
        string[] lines = ["#EXTM3U", "", "../music/café.wav ", new Uri(audio[1]).AbsoluteUri, "#1.wav", "  ", "..\\music\\d.wav", $"\"{audio[4]}\"", "list.m3u"];
        Encoding encoding = Encoding.GetEncoding(encodingName);
        string list = Put("lists/list.m3u", (byte[])[.. withMark ? encoding.Preamble : [], .. encoding.GetBytes(string.Join(newline, lines))]);
        Assert.Equal(audio, AudioFiles.Require(list).Select(Path.GetFullPath));
    }

    [Fact]
    public void What_is_missing_or_empty_is_reported_by_name()
    {
        Directory.CreateDirectory(At("empty"));
        Assert.Equal(
            [new(At("gone.wav"), "no such file or folder"), new(At("empty"), "the folder holds no audio files"), new(At("blank.txt"), "the list names no files")],
            AudioFiles.Expand([Put("list.txt", "gone.wav"), At("empty"), Put("blank.txt", "\n")]));
    }

    [Fact]
    public void A_list_past_the_limit_is_refused() =>
        Assert.Contains("limit", Assert.Single(AudioFiles.Expand([Put("huge.txt", new string('\n', AudioLimits.MostListEntries + 1))])).Error);

    [Fact]
    public void Random_bytes_as_a_list_give_only_errors()
    {
        Random random = Seeds.Random(1, "lists");
        for (int round = 0; round < 300; round++)
        {
            byte[] bytes = [.. Enumerable.Range(0, random.Next(1, 8)).SelectMany(_ => random.Pick<byte[]>(
                [[.. "file://x%00"u8], [.. "file:///x%00"u8], [.. "\"x"u8], [0], [0xFF, 0xFE], [10], [.. "x\\"u8], [(byte)random.Next(128, 256)], [.. Enumerable.Repeat((byte)'x', 5000)]]))];
            Assert.All(AudioFiles.Expand([Put("list.txt", bytes)]), file => Assert.NotNull(file.Error));
        }
    }
}
