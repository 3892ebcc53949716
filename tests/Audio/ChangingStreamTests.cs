using Afp.Audio;
using Afp.Audio.Parts;
using Afp.UserInput;

namespace Afp.Tests.AudioTests;

/// <summary>Inputs that are joined, have gaps, or begin late. Each part is a tone, so the samples show what is heard when.</summary>
public class ChangingStreamTests : TempFolder
{
    private const int PartSeconds = 12;
    private const string Film = "-f lavfi -i testsrc=s=64x48:r=25:d=24";

    [SkippableTheory]
    [InlineData("a.ts", "-c:a ac3 -ac 2", "b.ts", "-c:a ac3 -af pan=5.1|FC=c0 -output_ts_offset 12")]
    [InlineData("a.ts", "-c:a ac3", "b.ts", "-c:a aac -output_ts_offset 12")]
    [InlineData("a.ts", "-c:a aac", "b.ts", "-c:a mp2 -ar 32000")]
    [InlineData("a.ts", "-c:a mp2", "b.ts", "-c:a aac -mpegts_start_pid 400 -output_ts_offset 12")]
    [InlineData("a.ts", "-c:a aac", "b.ts", "-c:a dca -strict -2 -output_ts_offset 12")]
    [InlineData("a.ogg", "-c:a libvorbis", "b.ogg", "-c:a libopus")]
    [InlineData("a.ogg", "-c:a libopus", "b.ogg", "-c:a libvorbis -ac 2 -ar 22050")]
    [InlineData("a.ogg", "-c:a libspeex -ar 16000", "b.ogg", "-c:a flac")]
    [InlineData("a.ogg", "-c:a libvorbis", "b.mp3", "")]
    [InlineData("a.aac", "-ar 44100 -ac 2", "b.aac", "-ar 22050")]
    [InlineData("a.mp3", "-ar 44100 -ac 2", "b.mp3", "-ar 16000")]
    [InlineData("a.mp3", "", "b.aac", "")]
    [InlineData("a.aac", "", "b.mp3", "")]
    [InlineData("a.ac3", "", "b.mp3", "")]
    [InlineData("a.mp3", "", "b.flac", "")]
    [InlineData("a.flac", "", "b.flac", "-ar 22050 -ac 2")]
    [InlineData("a.flac", "", "b.mp3", "")]
    [InlineData("a.wav", "", "b.wav", "-ar 8000 -ac 2")]
    [InlineData("a.wav", "-seekable 0", "b.wav", "-seekable 0 -c:a pcm_s24le")]
    [InlineData("a.wav", "", "b.mp3", "")]
    [InlineData("a.webm", "", "b.webm", "-c:a libvorbis")]
    [InlineData("a.m4a", "", "b.m4a", "-ar 22050")]
    [InlineData("a.mp4", "-movflags empty_moov -frag_duration 1000000", "b.mp4", "-movflags empty_moov -frag_duration 1000000 -ac 2")]
    public void Both_of_two_joined_parts_are_heard_at_their_times(string first, string firstOptions, string second, string secondOptions)
    {
        byte[] joined = [.. Encode(first, 500, firstOptions), .. Encode(second, 1000, secondOptions)];
        AssertHears(joined, (500, PartSeconds), (1000, PartSeconds));
    }

    [SkippableTheory]
    [InlineData("ts", "aac")]
    [InlineData("mkv", "aac")]
    [InlineData("mkv", "flac")]
    [InlineData("mkv", "dca")]
    [InlineData("flv", "aac")]
    [InlineData("mp4", "aac")]
    [InlineData("ogg", "libopus")]
    public void Missing_packets_leave_a_silence(string container, string codec)
    {
        Encode("whole.mka", 500, $"-c:a {codec} -strict -2");
        Ffmpeg($@"-i {At("whole.mka")} -c copy -bsf:a noise=drop=between(pts*tb\,4\,8) {At("gap.mka")}");
        Ffmpeg($"-i {At("gap.mka")} -c copy -page_duration 100000 -pes_payload_size 0 {At($"gap.{container}")}");
        AssertHears(File.ReadAllBytes(At($"gap.{container}")), (500, 4), (0, 4), (500, 4));
    }

    [SkippableTheory]
    [InlineData("ts", "aac")]
    [InlineData("mkv", "aac")]
    [InlineData("mkv", "dca")]
    [InlineData("mp4", "aac")]
    [InlineData("mov", "pcm_s16le")]
    [InlineData("webm", "libopus")]
    public void Sound_that_begins_after_the_picture_keeps_its_delay(string container, string codec)
    {
        Encode("tone.wav", 500, "");
        Ffmpeg($"{Film} -itsoffset 9 -i {At("tone.wav")} -c:a {codec} -strict -2 -preset ultrafast -deadline realtime {At($"late.{container}")}");
        AssertHears(File.ReadAllBytes(At($"late.{container}")), (0, 9), (500, PartSeconds));
    }

    [SkippableFact]
    public void A_broadcast_whose_clock_starts_late_begins_at_once() => AssertHears(Encode("a.ts", 500, "-output_ts_offset 5000"), (500, PartSeconds));

    [Theory]
    [InlineData(0.08, 0.0)]
    [InlineData(0.0, 900.0)]
    public void Jitter_and_one_damaged_timestamp_change_nothing(double jitterSeconds, double damageSeconds)
    {
        double Clock(int frame) => (frame * 0.02) + (frame % 7 == 3 ? jitterSeconds : 0) + (frame == 100 ? damageSeconds : 0);
        Assert.Equal(6, FollowedSeconds(Clock), 1e-6);
    }

    [Theory]
    [InlineData(0.3, 6.3)]
    [InlineData(-0.3, 5.7)]
    [InlineData(-100, 6)]
    [InlineData(1e6, 6)]
    public void A_lasting_jump_is_a_gap_an_overlap_or_a_new_clock(double jumpSeconds, double expectedSeconds) =>
        Assert.Equal(expectedSeconds, FollowedSeconds(frame => (frame * 0.02) + (frame >= 100 ? jumpSeconds : 0)), 1e-3);

    [SkippableFact]
    public async Task A_change_to_a_codec_that_nothing_reads_is_said()
    {
        string joined = Put("joined.ts", (byte[])[.. Encode("a.ts", 500, "-c:a aac"), .. Encode("b.ts", 1000, "-c:a dca -strict -2")]);
        (await WithPathAsync(At("nowhere"), "ingest", joined)).FailedWith("joined.ts", "the stream changes", "at 12.", "dts", "ffmpeg");
    }

    [SkippableFact]
    public void A_file_whose_second_half_cannot_be_decoded_says_so()
    {
        byte[] file = Encode("a.m4a", 500, "-movflags faststart");
        new Random(1).NextBytes(file.AsSpan(file.Length / 2));
        Assert.Contains("changes or breaks", Assert.Throws<AudioException>(() => Mono(new MemoryStream(file))).Cause);
    }

    [SkippableFact]
    public async Task A_sound_track_that_is_built_in_stands_in_for_one_that_needs_ffmpeg()
    {
        Encode("tone.wav", 500, "");
        Ffmpeg($"-i {At("tone.wav")} -map 0 -map 0 -c:a:0 dca -c:a:1 aac -strict -2 -disposition:a:0 default -disposition:a:1 0 {At("film.mkv")}");
        Run run = await WithPathAsync(At("nowhere"), "ingest", At("film.mkv"), "--json");
        Assert.Equal(PartSeconds, run.Succeeded().Json[0].GetProperty("duration").GetDouble(), 0.1);
    }

    [SkippableFact]
    [System.Runtime.Versioning.SupportedOSPlatform("linux")]
    public async Task An_ffmpeg_that_fails_midway_is_an_error_and_not_a_shorter_track()
    {
        Tools.NeedLinux();
        Encode("a.ogg", 500, "-c:a libspeex -ar 16000");
        string failing = Put("bin/ffmpeg", $"#!/bin/sh\n/bin/cat '{Put("half.wav", Music.Track(1).Cut(0, 5))}'\nexit 1\n");
        File.SetUnixFileMode(failing, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        (await WithPathAsync(At("bin"), "ingest", At("a.ogg"))).FailedWith("a.ogg", "ffmpeg failed");
    }

    private static void Ffmpeg(string arguments) => Tools.Ffmpeg(arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    private static float[] Mono(Stream stream)
    {
        using AudioReader reader = AudioReader.Open(stream, "test");
        return reader.ToMono(Music.Rate).ReadAll();
    }

    /// <summary>From a file and from a pipe, with each edge right within a third of a second. No hertz is silence.</summary>
    private static void AssertHears(byte[] input, params (int Hertz, int Seconds)[] stretches)
    {
        foreach (float[] samples in new[] { Mono(new MemoryStream(input)), Mono(new Pipe(input)) })
        {
            Assert.Equal(stretches.Sum(stretch => stretch.Seconds), (double)samples.Length / Music.Rate, 0.33);
            double start = 0;
            foreach ((int hertz, int seconds) in stretches)
            {
                Assert.Equal(hertz, Hertz(samples.Cut(start + 0.33, 0.1)), 30.0);
                Assert.Equal(hertz, Hertz(samples.Cut(start + seconds - 0.43, 0.1)), 30.0);
                start += seconds;
            }
        }
    }

    private static double Hertz(float[] samples) => samples.Zip(samples[1..]).Count(pair => pair.First < 0.01 && pair.Second >= 0.01) * (double)Music.Rate / samples.Length;

    private static double FollowedSeconds(Func<int, double> clock)
    {
        IEnumerable<SoundFrame> frames = Enumerable.Range(0, 300).Select(frame => new SoundFrame(new float[320], Music.Rate, 1) { ClockSeconds = clock(frame) });
        using var part = new Drawn(frames);
        return new Timeline().Follow(part, frames).Sum(frame => frame.Seconds);
    }

    private byte[] Encode(string name, int hertz, string options)
    {
        Ffmpeg($"-i {Put("source.wav", Music.Tone(hertz, PartSeconds, 48000), 48000)} {options} {At(name)}");
        return File.ReadAllBytes(At(name));
    }

    private Task<Run> WithPathAsync(string folder, params string[] arguments)
    {
        var info = Run.Info([.. arguments, "--catalog", At("c.afp")]);
        info.Environment["PATH"] = folder;
        return Run.Of(info);
    }

    private sealed class Drawn(IEnumerable<SoundFrame> frames) : IPart
    {
        public TagSet Tags => TagSets.Empty;

        public IEnumerable<SoundFrame> Frames(PacketHash hash, FrameCut cut) => frames;

        public void Dispose()
        {
        }
    }
}
