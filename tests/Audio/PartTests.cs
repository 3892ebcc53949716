using Afp.Audio;
using Afp.UserInput;

namespace Afp.Tests.AudioTests;

public class PartTests : TempFolder
{
    private static readonly float[] Long = [.. Music.Track(1), .. Music.Track(2), .. Music.Track(3)];
    private static readonly FilePart Late = new(Start: TimeSpan.FromSeconds(100.5), End: TimeSpan.FromSeconds(103));

    [SkippableTheory]
    [InlineData("a.wav", "", true)]
    [InlineData("a.flac", "", false)]
    [InlineData("a.aiff", "", true)]
    [InlineData("a.m4a", "-c:a alac", true)]
    [InlineData("a.m4a", "-c:a aac -aac_pns 0", true)]
    [InlineData("a.opus", "", false)]
    [InlineData("a.mp3", "-q:a 5", false)]
    [InlineData("a.aac", "-aac_pns 0", false)]
    [InlineData("a.wav", "-c:a adpcm_ima_wav", false)]
    [InlineData("a.wv", "", false)]
    [InlineData("a.ts", "-c:a mp3", false)]
    public void A_part_is_the_same_samples_as_in_the_whole(string name, string codec, bool readsLittle)
    {
        Tools.Ffmpeg(["-i", Put("source.wav", Long), .. codec.Split(' ', StringSplitOptions.RemoveEmptyEntries), At(name)]);
        using AudioReader whole = AudioReader.Open(At(name));
        float[] expected = whole.ReadAll()[(int)(100.5 * whole.SampleRate)..(103 * whole.SampleRate)];
        using var file = new CountingStream(File.ReadAllBytes(At(name)));

        using AudioReader part = AudioReader.Open(file, name, new() { Part = Late });
        using AudioReader piped = AudioReader.Open(new Pipe(File.ReadAllBytes(At(name))), name, new() { Part = Late });

        Assert.InRange(Music.LargestDifference(expected, part.ReadAll()), 0, 1e-3);
        Assert.InRange(Music.LargestDifference(expected, piped.ReadAll()), 0, 1e-3);
        Assert.True(!readsLittle || file.BytesRead < file.Length / 3, $"{file.BytesRead} of {file.Length} bytes were read");
    }

    [SkippableTheory]
    [InlineData("a.ogg")]
    [InlineData("a.mka")]
    public void Where_timestamps_are_rough_a_part_starts_within_30_ms(string name)
    {
        Tools.Ffmpeg("-i", Put("source.wav", Long), "-c:a", "libvorbis", At(name));
        float[] near = AudioReader.ReadMono(At(name), Music.Rate).Cut(100.47, 2.56);

        using AudioReader part = AudioReader.Open(At(name), new() { Part = Late });

        Assert.InRange(near.AsSpan().IndexOf(part.ReadAll()), 0, 0.06 * Music.Rate);
    }

    [SkippableTheory]
    [InlineData("opus")]
    [InlineData("flac")]
    [InlineData("wav")]
    [InlineData("mp3")]
    public void A_part_is_found_in_either_of_two_joined_files(string extension)
    {
        Tools.Ffmpeg("-i", Put("1.wav", Long.Cut(0, 60)), At($"first.{extension}"));
        Tools.Ffmpeg("-i", Put("2.wav", Long.Cut(60, 60)), At($"second.{extension}"));
        string joined = Put("joined", [.. File.ReadAllBytes(At($"first.{extension}")), .. File.ReadAllBytes(At($"second.{extension}"))]);
        using AudioReader reader = AudioReader.Open(joined);
        float[] whole = reader.ReadAll();

        foreach (int start in (int[])[40, 100])
        {
            using AudioReader part = AudioReader.Open(joined, new() { Part = new(Start: TimeSpan.FromSeconds(start), End: TimeSpan.FromSeconds(start + 2)) });
            Assert.InRange(Music.LargestDifference(whole.AsSpan(start * reader.SampleRate, 2 * reader.SampleRate), part.ReadAll()), 0, 1e-3);
        }
    }

    [SkippableTheory]
    [InlineData("a.wav")]
    [InlineData("a.flac")]
    [InlineData("a.m4a")]
    [InlineData("a.mka")]
    [InlineData("a.ogg")]
    public void A_start_past_the_end_says_where_that_is(string name)
    {
        Tools.Ffmpeg("-i", Put("source.wav", Music.Track(1)), At(name));

        var failure = Assert.Throws<AudioException>(() => AudioReader.Open(At(name), new() { Part = Late }));

        Assert.Matches(@"the audio ends at 40\.0\d? s, and the part starts at 100\.5 s", failure.Message);
    }

    [SkippableTheory]
    [InlineData("flac")]
    [InlineData("wavpack")]
    public void A_stream_is_chosen_by_its_number_among_the_audio_streams(string codec)
    {
        Tools.Ffmpeg(
            "-f", "lavfi", "-i", "color=d=2:s=16x16", "-i", Put("1.wav", Music.Track(1).Cut(0, 2)), "-i", Put("2.wav", Music.Track(2).Cut(0, 2)),
            "-map", "0", "-map", "1", "-map", "2", "-c:v", "mjpeg", "-c:a", codec, At("film.mkv"));

        using AudioReader second = AudioReader.Open(At("film.mkv"), new() { Part = new(Stream: 1) });
        var failure = Assert.Throws<AudioException>(() => AudioReader.Open(At("film.mkv"), new() { Part = new(Stream: 2) }));

        Assert.InRange(Music.LargestDifference(Music.Track(2).Cut(0, 2), second.ReadAll()), 0, 1e-3);
        Assert.Equal("there is no audio stream 2; the file has 2, numbered from 0", failure.Cause);
    }

    [Theory]
    [InlineData("90.5", 90.5)]
    [InlineData("1:30.5", 90.5)]
    [InlineData("75:00", 4500.0)]
    [InlineData("1:01:01", 3661.0)]
    [InlineData("1:60", null)]
    [InlineData("-1", null)]
    [InlineData("1.5:00", null)]
    [InlineData("1:1:1:1", null)]
    [InlineData("NaN", null)]
    [InlineData("", null)]
    public void A_time_is_seconds_or_a_clock(string text, double? seconds) => Assert.Equal(seconds, Times.Parse(text)?.TotalSeconds);
}
