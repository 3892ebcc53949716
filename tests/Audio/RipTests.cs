using System.Buffers.Binary;
using Afp.Audio;

namespace Afp.Tests.AudioTests;

/// <summary>Containers and rips, as collectors and broadcasters keep them.</summary>
public class RipTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly float[] Clip = Music.Track(1).Cut(10, 6);

    [SkippableTheory]
    [InlineData("-ar 44100 -c:a dca -strict -2 -b:a 1411200 -f dts", "s16be", "disc.wav")]
    [InlineData("-ar 44100 -c:a dca -strict -2 -b:a 1234800 -f dts", "14 bits", "disc.flac")]
    [InlineData("-ar 44100 -c:a ac3 -f spdif", "s16le", "line.wav")]
    public async Task Coded_sound_that_poses_as_samples_is_decoded(string codec, string layout, string name)
    {
        Tools.Ffmpeg(["-i", Put("in.wav", Clip), "-ac", "2", .. codec.Split(' '), At("coded")]);
        byte[] coded = layout == "14 bits" ? InFourteenBits(File.ReadAllBytes(At("coded"))) : File.ReadAllBytes(At("coded"));
        Put("coded", (byte[])[.. new byte[4 * 44100], .. coded[..(coded.Length / 4 * 4)]]);
        Tools.Ffmpeg("-f", layout == "s16le" ? layout : "s16be", "-ar", "44100", "-ac", "2", "-i", At("coded"), At(name));
        using var part = new Recognizer(library.Catalog, new() { Part = new() { Start = TimeSpan.FromSeconds(3) } });

        Library.AssertIs(await library.Recognizer.IdentifyAsync(At(name)), "1", 9);
        Library.AssertIs(await library.Recognizer.IdentifyAsync(new Pipe(File.ReadAllBytes(At(name)))), "1", 9);
        Library.AssertIs(await part.IdentifyAsync(At(name)), "1", 12);
    }

    [SkippableFact]
    public async Task Without_ffmpeg_a_DTS_disc_is_refused_by_name()
    {
        Tools.Ffmpeg("-i", Put("in.wav", Clip), "-ac", "2", "-ar", "44100", "-c:a", "dca", "-strict", "-2", "-b:a", "1411200", "-f", "dts", At("coded"));
        Tools.Ffmpeg("-f", "s16be", "-ar", "44100", "-ac", "2", "-i", At("coded"), At("disc.wav"));
        System.Diagnostics.ProcessStartInfo identify = Run.Info(["identify", At("disc.wav"), "--catalog", library.Location]);
        identify.Environment["PATH"] = Root;

        (await Run.Of(identify)).FailedWith("disc.wav", "DTS", "ffmpeg");
    }

    [Theory]
    [InlineData(64)]
    [InlineData(256)]
    public async Task DSDIFF_is_found_in_a_folder_and_read(int speed)
    {
        static byte[] Chunk(string name, byte[] body) => [.. Encoding.ASCII.GetBytes(name), .. BitConverter.GetBytes((long)body.Length).Reverse(), .. body];

        // Each bit carries on what rounding left of the one before.
        int rate = 44100 * speed;
        byte[] bits = new byte[3 * rate / 8];
        double owed = 0;
        for (long i = 0; i < 8L * bits.Length; i++)
        {
            owed += 0.5 + (0.4 * Clip[i * Music.Rate / rate]);
            bits[i / 8] |= (byte)((int)owed << (7 - (int)(i % 8)));
            owed %= 1;
        }

        byte[] format = [.. "SND "u8, .. Chunk("FS  ", [.. BitConverter.GetBytes(rate).Reverse()]), .. Chunk("CHNL", [0, 1, .. "C   "u8]), .. Chunk("CMPR", [.. "DSD "u8, 0, 0])];
        string path = Put("music/no extension", Chunk("FRM8", [.. "DSD "u8, .. Chunk("FVER", [1, 5, 0, 0]), .. Chunk("PROP", format), .. Chunk("DSD ", bits)]));

        Assert.Equal([path], AudioFiles.Require(At("music")));
        Library.AssertIs(await library.Recognizer.IdentifyAsync(path), "1", 10);
    }

    [SkippableTheory]
    [InlineData("spot.mxf")]
    [InlineData("spot.mov")]
    public async Task A_stream_for_each_channel_is_heard_whole(string name)
    {
        Film(name, Music.Hiss(6).Times(0.2), "pcm_s24le");

        Library.AssertIs(await library.Recognizer.IdentifyAsync(At(name)), "1", 10);
        Library.AssertIs(await library.Recognizer.IdentifyAsync(new Pipe(File.ReadAllBytes(At(name)))), "1", 10);
    }

    [SkippableFact]
    public async Task A_silent_stream_gives_way_and_one_that_is_left_unsearched_is_named()
    {
        Film("silent.mkv", Music.Silence(6), "aac");
        Film("talk.mkv", Music.Track(9).Cut(0, 6), "aac");

        Library.AssertIs(await library.Recognizer.IdentifyAsync(At("silent.mkv")), "1", 10, toleranceSeconds: 0.1);
        Assert.Contains("it has 2 audio streams", (await Run.Afp("identify", At("talk.mkv"), "--catalog", library.Location)).Errors);
        Assert.Contains("it has 2 audio streams", (await Run.Afp("monitor", At("talk.mkv"), "--catalog", library.Location)).Errors);
    }

    [SkippableFact]
    public async Task Opus_in_a_transport_stream_is_read_from_a_file_and_from_a_pipe()
    {
        Tools.Ffmpeg("-i", Put("in.wav", Clip), "-c:a", "libopus", At("opus.ts"));

        Library.AssertIs(await library.Recognizer.IdentifyAsync(At("opus.ts")), "1", 10);
        Library.AssertIs(await library.Recognizer.IdentifyAsync(new Pipe(File.ReadAllBytes(At("opus.ts")))), "1", 10);
    }

    // A DTS CD uses 14 bits of each sample, so that a player that does not know it is less loud.
    private static byte[] InFourteenBits(byte[] bytes)
    {
        byte[] words = new byte[(bytes.Length - 2) * 8 / 14 * 2];
        for (int word = 0; word < words.Length / 2; word++)
        {
            int bit = 14 * word;
            int around = (bytes[bit / 8] << 24) | (bytes[(bit / 8) + 1] << 16) | (bytes[(bit / 8) + 2] << 8);
            BinaryPrimitives.WriteInt16BigEndian(words.AsSpan(2 * word), (short)(around << (bit % 8) >> 18));
        }

        return words;
    }

    private void Film(string name, float[] firstStream, string codec) => Tools.Ffmpeg(
        "-f", "lavfi", "-i", "color=s=64x64:r=25:d=6", "-i", Put("first.wav", firstStream), "-i", Put("second.wav", Clip),
        "-map", "0", "-map", "1", "-map", "2", "-c:v", "mpeg2video", "-ar", "48000", "-c:a", codec, At(name));
}
