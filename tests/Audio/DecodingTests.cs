using Afp.Audio;
using Afp.Audio.Compressed;
using Afp.Augment;

namespace Afp.Tests.AudioTests;

public class DecodingTests : TempFolder
{
    private static readonly float[] Sound = Music.Track(1).Cut(0, 1);

    [Theory]
    [InlineData(8, false, 0.004)]
    [InlineData(16, false, 2e-5)]
    [InlineData(24, false, 1e-7)]
    [InlineData(32, false, 1e-7)]
    [InlineData(32, true, 0)]
    [InlineData(64, true, 0)]
    public void WAV_of_every_depth_gives_its_samples_from_a_pipe(int bits, bool isFloat, double tolerance) =>
        Assert.InRange(Music.LargestDifference(Sound, Decode(new Pipe(Wav.Of(Sound, bits: bits, isFloat: isFloat)))), 0, tolerance);

    [Theory]
    [InlineData(0u)]
    [InlineData(uint.MaxValue)]
    [InlineData(0x7FFFFFFFu)]
    [InlineData(9_000_000u)]
    public void A_WAV_with_a_false_length_gives_what_is_there(uint stated) => Assert.Equal(Sound.Length, Decode(new MemoryStream(Wav.Of(Sound, statedBytes: stated))).Length);

    [Fact]
    public void Chunks_after_the_samples_are_not_heard() => Assert.Equal(Sound.Length, Decode(new MemoryStream([.. Wav.Of(Sound), .. "LIST\u0004\0\0\0INFO"u8])).Length);

    [Theory]
    [InlineData(500, 1, "sample rate")]
    [InlineData(2_000_000_000, 1, "sample rate")]
    [InlineData(16000, 0, "channels")]
    [InlineData(16000, 30000, "channels")]
    public void Formats_past_the_limits_are_refused(int sampleRate, int channels, string cause) =>
        Assert.Contains(cause, Assert.Throws<AudioException>(() => Decode(new MemoryStream(Wav.Of(Sound, sampleRate, channels)))).Cause);

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    [InlineData(1e30f)]
    public void Samples_that_are_no_ordinary_numbers_are_silenced_unless_there_is_little_else(float bad)
    {
        Assert.Equal([0, .. Sound, 0], Decode(new MemoryStream(Wav.Of([bad, .. Sound, bad], bits: 32, isFloat: true))));
        byte[] hopeless = Wav.Of([.. Sound, .. Enumerable.Repeat(bad, Sound.Length)], bits: 32, isFloat: true);
        Assert.Contains("NaN", Assert.Throws<AudioException>(() => Decode(new MemoryStream(hopeless))).Cause);
    }

    [Theory]
    [InlineData(16, false)]
    [InlineData(24, false)]
    [InlineData(32, true)]
    public void A_doubled_block_size_does_not_halve_the_length(int bits, bool isFloat)
    {
        byte[] right = Wav.Of(Sound, bits: bits, isFloat: isFloat), doubled = [.. right];
        doubled[32] *= 2;
        Assert.Equal(Decode(new MemoryStream(right)), Decode(new MemoryStream(doubled)));
    }

    [Fact]
    public void Samples_may_come_before_their_format()
    {
        byte[] plain = Wav.Of(Sound), turned = [.. plain[..12], .. plain[36..], .. plain[12..36]];
        Assert.Equal(Decode(new MemoryStream(plain)), Decode(new MemoryStream(turned)));
        Assert.Equal(Decode(new MemoryStream(plain)), Decode(new Pipe(turned)));
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(8, 1)]
    [InlineData(8, 0.03)]
    public void Three_bytes_are_found_at_either_end_of_four(int shift, double gain)
    {
        float[] sound = [.. Music.Silence(1), .. Sound.Times(gain)];
        byte[] padded = [.. Wav.Of(sound, bits: 32)[..44], .. sound.SelectMany(sample => BitConverter.GetBytes((int)Math.Round(sample * (double)(1 << 23)) << shift))];
        padded[34] = 24;
        Assert.Equal(Decode(new MemoryStream(Wav.Of(sound, bits: 24))), Decode(new Pipe(padded)));
    }

    [Fact]
    public void Padding_after_a_WAV_is_read_once_and_its_tags_are_kept()
    {
        using var file = new CountingStream([.. Wav.Of(Sound, title: "Song"), .. new byte[4 << 20]]);
        using AudioReader reader = AudioReader.Open(file, "test");
        Assert.Equal(Sound.Length, reader.ReadAll().Length);
        long before = file.BytesRead;
        Assert.Equal("Song", reader.ReadTags()["title"]);
        Assert.InRange(file.BytesRead - before, 1, 200_000);
    }

    [SkippableTheory]
    [InlineData("adpcm_ima_wav")]
    [InlineData("adpcm_ms")]
    [InlineData("pcm_mulaw")]
    [InlineData("pcm_alaw")]
    public void Stereo_WAV_codecs_equal_FFmpegs(string codec)
    {
        Tools.Ffmpeg("-i", Put("in.wav", Music.Interleave(Sound, Music.Track(2).Cut(0, 1)), channels: 2), "-c:a", codec, At("out.wav"));
        Assert.InRange(Music.LargestDifference(Tools.DecodeWithFfmpeg(At("out.wav"), At("raw")), Decode(File.OpenRead(At("out.wav")))), 0, 1e-6);
    }

    [SkippableFact]
    public void Every_format_sample_equals_FFmpegs_decoding()
    {
        // FFmpeg 5 misreads these; the next test has their values.
        string[] apart = ["RIFX-16bit-mono.wav", "pcmwaveformat-24bit-4byte-48kHz-stereo.wav", "waveformatextensible-24bit-4byte-48kHz-stereo.wav"];
        string[] files = [.. AudioFiles.Require(Tools.Shared("data/formats")).Where(path => !apart.Contains(Path.GetFileName(path)))];
        Assert.True(files.Length > 30);
        Assert.All(files, path =>
        {
            float[] expected = Tools.DecodeWithFfmpeg(path, At("raw")), actual = Decode(File.OpenRead(path));
            if (path.Contains("changing samplerate"))
            {
                // Two resamplers differ a little, but the length shows that every part was converted.
                Assert.Equal(expected.Length, actual.Length, 200.0);
                (expected, actual) = (expected[..20000], actual[..20000]);
            }

            Assert.InRange(Music.LargestDifference(expected, actual), 0, 1e-6);
        });
    }

    [SkippableTheory]
    [InlineData("RIFX-16bit-mono.wav", 15, new[] { 28, -97, 177, 358 })]
    [InlineData("pcmwaveformat-24bit-4byte-48kHz-stereo.wav", 23, new[] { -96, 23052, 8388607, -8360672 })]
    public void Unusual_WAV_layouts_give_the_values_in_their_bytes(string name, int scaleBits, int[] expected) =>
        Assert.Equal(expected, Decode(File.OpenRead(Tools.Shared($"data/formats/wav/{name}"))).Take(4).Select(sample => (int)(sample * (1 << scaleBits))));

    [SkippableTheory]
    [InlineData("out.m4a", "aac")]
    [InlineData("out.caf", "alac")]
    [InlineData("out.mov", "adpcm_ima_qt")]
    public void A_format_that_needs_seeking_is_read_from_a_pipe_and_from_an_upload(string name, string codec)
    {
        Tools.Ffmpeg("-i", Put("in.wav", Music.Track(1)), "-c:a", codec, At(name));
        using AudioReader named = AudioReader.Open(At(name));
        float[] expected = named.ReadAll();
        Assert.Equal(Music.TrackSeconds, (double)expected.Length / Music.Rate, 0.1);
        Assert.Equal(expected, Decode(File.OpenRead(At(name))));
        Assert.Equal(expected, Decode(new Pipe(File.ReadAllBytes(At(name)))));
    }

    [SkippableTheory]
    [InlineData("x64")]
    [InlineData("arm64")]
    public void The_libraries_for_Windows_name_every_function_that_is_called(string processor)
    {
        string library = Path.Join(AppContext.BaseDirectory, "runtimes", $"win-{processor}", "native", $"{FfmpegLibrary.Name}.dll");
        Skip.IfNot(File.Exists(library), "this build is for one platform");
        Dictionary<string, int> offsets = CoffSymbols.Read(File.ReadAllBytes(library));
        string[] called = [.. typeof(Libav).GetMethods().Select(method => method.Name).Where(name => name.StartsWith("av", StringComparison.Ordinal)), "av_log_set_callback"];
        Assert.True(called.Length > 20);
        Assert.Equal(called.Length, called.Select(name => offsets[name]).Distinct().Count());
    }

    [SkippableFact]
    public void A_written_FLAC_has_its_length_and_passes_the_reference_decoders_test()
    {
        AudioWriter.Write(At("out.flac"), new MemorySource(Music.Interleave(Sound, Sound.Times(0.5)), 44100, 2));
        Tools.Succeed("flac", "--test", "--warnings-as-errors", At("out.flac"));
        Assert.Equal($"{Sound.Length}", Tools.Succeed("metaflac", "--show-total-samples", At("out.flac")).Trim());
        Assert.NotEqual(new string('0', 32), Tools.Succeed("metaflac", "--show-md5sum", At("out.flac")).Trim());
    }

    [Theory]
    [InlineData("ffconcat version 1.0\nfile secret.wav\n")]
    [InlineData("#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXT-X-MEDIA-SEQUENCE:0\n#EXTINF:1,\nsecret.wav\n#EXT-X-ENDLIST\n")]
    public async Task A_playlist_named_as_audio_reads_no_other_file(string playlist)
    {
        Put("secret.wav", Sound);
        var info = Run.Info(["ingest", Put("list.mp3", playlist), "--catalog", At("c.afp")]);
        info.WorkingDirectory = Root;
        (await Run.Of(info)).FailedWith("list.mp3", "not an audio");
    }

    [Theory]
    [InlineData("wav", 0)]
    [InlineData("flac", 1e-4)]
    public void Written_audio_reads_back(string extension, double tolerance)
    {
        float[] stereo = Music.Interleave(Sound, Sound.Times(0.5));
        AudioWriter.Write(At($"out.{extension}"), new MemorySource(stereo, 44100, 2));
        Assert.InRange(Music.LargestDifference(stereo, Decode(File.OpenRead(At($"out.{extension}")))), 0, tolerance);
        Assert.Single(Directory.GetFiles(Root));
    }

    [Fact]
    public void Damaged_WAV_headers_give_samples_or_a_clear_error()
    {
        Random random = Seeds.Random(1, "fuzz");
        var outcomes = new HashSet<bool>();
        for (int round = 0; round < 3000; round++)
        {
            byte[] bytes = Wav.Of(Sound[..600], channels: 2, title: "x");
            (bytes[20], bytes[34]) = random.Pick<(byte, byte)>([(1, 16), (1, 24), (3, 32), (7, 8), (0x11, 4), (2, 4)]);
            for (int flips = random.Next(1, 4); flips > 0; flips--)
            {
                bytes[random.Next(16, 70)] = (byte)random.Pick([0, 1, 128, 255, random.Next(256)]);
            }

            Exception failure = Record.Exception(() =>
            {
                var stream = new MemoryStream(bytes[..(random.Chance(0.2) ? random.Next(bytes.Length) : bytes.Length)]);
                Afp.Audio.Wav.WavDecoders.Open(stream, Afp.Audio.Wav.WavHeader.Read(stream))?.ReadAll();
            });
            Assert.True(failure is null or InvalidDataException or EndOfStreamException, failure?.ToString());
            outcomes.Add(failure is null);
        }

        Assert.Equal(2, outcomes.Count);
    }

    private static float[] Decode(Stream stream)
    {
        using (stream)
        {
            using AudioReader reader = AudioReader.Open(stream, "test");
            return reader.ReadAll();
        }
    }
}
