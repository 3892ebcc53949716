using Afp.Augment;
using Afp.Augment.Sounds;
using Afp.Augment.Steps;

namespace Afp.Tests.RecognitionTests;

/// <summary>One play is one occurrence, of the version that was played.</summary>
public class PlayTests : WithCatalog
{
    [Theory]
    [InlineData(3, 0)]
    [InlineData(2, 1.5)]
    [InlineData(7, 0)]
    public async Task Each_repeat_of_a_jingle_counts(double seconds, double pauseSeconds)
    {
        float[] jingle = Music.Track(2).Cut(10, seconds);
        await IngestAsync("jingle", jingle);
        float[] turn = [.. jingle, .. Music.Hiss(pauseSeconds)];

        await AssertHeardAsync(
            [.. Music.Hiss(5), .. Enumerable.Repeat(turn, 6).SelectMany(samples => samples)],
            [.. Enumerable.Range(0, 6).Select(count => 5 + (count * (seconds + pauseSeconds))).Select(start => ("jingle", start, start + seconds))]);
    }

    [Theory]
    [InlineData("voice")]
    [InlineData("length")]
    [InlineData("speed")]
    public async Task Only_the_version_that_was_played_is_reported(string difference)
    {
        float[] music = Music.Track(3).Cut(0, 20);
        float[][] versions = difference switch
        {
            "voice" => [.. Enumerable.Range(1, 3).Select(voice => Levelled(music, 0.03).Plus(Levelled(GeneratedSpeech.Make(Seeds.Random(voice, "voice"), Music.Rate, 20), 0.06)))],
            "length" => [music, music.Cut(0, 12), [.. music.Cut(0, 5), .. music.Cut(15, 5)]],
            _ => [music, music.Through(new SpeedChange(1.05)), music.Through(new TempoChange(0.95))],
        };
        var show = new List<float>();
        var plays = new List<(string, double, double)>();
        foreach ((int index, float[] version) in versions.Index())
        {
            await IngestAsync($"{index}", version);
            show.AddRange(Music.Hiss(4, index).Times(0.1));
            plays.Add(($"{index}", show.Count / (double)Music.Rate, (show.Count + version.Length) / (double)Music.Rate));
            show.AddRange(version);
        }

        await AssertHeardAsync([.. show], [.. plays]);
    }

    [Fact]
    public async Task Two_tracks_that_play_at_once_are_both_reported()
    {
        await IngestAsync("1", Music.Track(1).Cut(0, 20));
        await IngestAsync("2", Music.Track(2).Cut(0, 20));

        await AssertHeardAsync(Levelled(Music.Track(1), 0.05).Plus(Levelled(Music.Track(2), 0.05)).Cut(0, 20), ("1", 0, 20), ("2", 0, 20));
    }

    [Theory]
    [InlineData(0.3, 0)]
    [InlineData(5, 0)]
    [InlineData(0, 4)]
    [InlineData(-1, 0)]
    public async Task Sound_that_is_lost_held_up_or_doubled_does_not_split_a_play(double lostSeconds, double heldSeconds)
    {
        await IngestAsync("song", Music.Track(4));

        await AssertHeardAsync(
            [.. Music.Track(4).Cut(0, 17), .. Music.Silence(heldSeconds), .. Music.Track(4).Cut(17 + lostSeconds, 23 - lostSeconds)],
            ("song", 0, 40 - lostSeconds + heldSeconds));
    }

    private static float[] Levelled(float[] samples, double rms) => samples.Times(rms / Dsp.Level.Rms(samples));

    /// <summary>Announcing plays must not change which are reported.</summary>
    private async Task AssertHeardAsync(float[] show, params (string Title, double Start, double End)[] expected)
    {
        foreach (bool events in (bool[])[false, true])
        {
            List<Occurrence> lines = await Recognizer.MonitorAsync(Put("show.wav", show), new() { Events = events }).ToListAsync();
            Occurrence[] heard = [.. lines.Where(line => line.End is not null).OrderBy(line => Math.Round(line.Start.TotalSeconds / 2)).ThenBy(line => line.Match.Track.Title)];
            Assert.Equal(expected.Select(play => play.Title), heard.Select(play => play.Match.Track.Title));
            Assert.Equal(
                expected.SelectMany(play => new[] { play.Start, play.End }),
                heard.SelectMany(play => new[] { play.Start.TotalSeconds, play.End.Value.TotalSeconds }),
                (a, b) => Math.Abs(a - b) < 1);
        }
    }
}
