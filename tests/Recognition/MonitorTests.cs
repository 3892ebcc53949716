using System.IO.Pipelines;
using Afp.Augment;
using Afp.Augment.Sounds;
using Afp.Augment.Steps;

namespace Afp.Tests.RecognitionTests;

public class MonitorTests(Library library) : TempFolder, IClassFixture<Library>
{
    [Fact]
    public async Task A_then_B_then_A_is_three_occurrences() => AssertHeard(
        await MonitorAsync([.. Music.Track(1).Cut(5, 20), .. Music.Track(2).Cut(0, 15), .. Music.Track(1).Cut(12, 18)]), ("1", 0, 20, 5), ("2", 20, 35, 0), ("1", 35, 53, 12));

    [Fact]
    public async Task A_track_played_twice_in_a_row_is_two_occurrences() =>
        AssertHeard(await MonitorAsync([.. Music.Hiss(4), .. Music.Track(1), .. Music.Track(1), .. Music.Hiss(30)]), ("1", 4, 44, 0), ("1", 44, 84, 0));

    [Fact]
    public async Task Music_under_loud_talk_is_one_occurrence() =>
        AssertHeard(await MonitorAsync(((float[])[.. Music.Silence(15), .. Music.Track(4).Cut(3, 35), .. Music.Silence(25)]).Through(new Talker(-14)).Times(0.1)), ("4", 15, 50, 3));

    [Fact]
    public async Task A_cross_fade_at_changed_speeds_gives_both_tracks_overlapping()
    {
        float[] Faded(float[] samples) => [.. samples.Select((sample, i) => sample * Math.Min(1, Math.Min(i, samples.Length - i) / (6f * Music.Rate)))];
        float[] first = Faded(Music.Track(5).Through(new SpeedChange(1.07)).Cut(0, 30)), second = Faded(Music.Track(6).Through(new SpeedChange(0.94)).Cut(0, 30));
        List<Occurrence> heard = await MonitorAsync(((float[])[.. first, .. Music.Silence(24)]).Plus([.. Music.Silence(24), .. second]));
        Assert.Equal([("5", 1.07), ("6", 0.94)], heard.Select(one => (one.Match.Track.Title, Math.Round(one.Match.Tempo, 2))));
        Assert.InRange(heard[0].End.Value.TotalSeconds, 27.5, 30.5);
        Assert.InRange(heard[1].Start.TotalSeconds, 23.5, 26.5);
    }

    [Fact]
    public async Task A_jingle_is_not_heard_in_an_hour_of_other_audio_but_is_when_it_plays()
    {
        await using Catalog catalog = await Catalog.OpenAsync(At("jingle.afp"));
        using var recognizer = new Recognizer(catalog, new() { Denoise = false });
        await recognizer.IngestAsync(Put("jingle.wav", Music.Track(1).Cut(0, 5)));
        using var radio = new MemoryStream();
        radio.Write(Wav.Of([], statedBytes: 0));
        for (int minute = 0; minute < 60; minute++)
        {
            radio.Write(Wav.Of(minute % 3 == 0 ? GeneratedSpeech.Make(Seeds.Random(minute, "radio"), Music.Rate, 60) : GeneratedMusic.Make(100 + minute, 60)).AsSpan(44));
        }

        radio.Write(Wav.Of(Music.Track(1).Cut(0, 5)).AsSpan(44));
        radio.Position = 0;
        AssertHeard(await recognizer.MonitorAsync(radio).ToListAsync(), ("jingle", 3600, 3605, 0));
    }

    [Fact]
    public async Task A_live_occurrence_is_announced_within_5_s_and_closed_on_cancellation()
    {
        var live = new System.IO.Pipelines.Pipe(new PipeOptions(pauseWriterThreshold: 0));
        using var stop = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        await using IAsyncEnumerator<Occurrence> lines = library.Recognizer.MonitorAsync(live.Reader.AsStream(), new() { Events = true, RawEncoding = "s16le" }, stop.Token).GetAsyncEnumerator();
        await live.Writer.WriteAsync(Wav.Of([.. Music.Hiss(13), .. Music.Track(2).Cut(8, 5)]).AsMemory(44));

        Assert.True(await lines.MoveNextAsync());
        Assert.Equal(("2", null), (lines.Current.Match.Track.Title, lines.Current.End));
        ValueTask<bool> next = lines.MoveNextAsync();
        await stop.CancelAsync();
        Assert.True(await next);
        Assert.Equal(13, lines.Current.Start.TotalSeconds, 0.6);
        Assert.InRange(lines.Current.End.Value.TotalSeconds, 14, 18.1);
        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () => await lines.MoveNextAsync());
        await live.Writer.CompleteAsync();
    }

    private static void AssertHeard(List<Occurrence> heard, params (string Title, double Start, double End, double Offset)[] expected)
    {
        Assert.Equal(expected.Select(one => one.Title), heard.Select(one => one.Match.Track.Title));
        Assert.Equal(expected.SelectMany(one => new[] { one.Start, one.End, one.Offset }),
            heard.SelectMany(one => new[] { one.Start, one.End.Value, one.Match.Offset }).Select(time => time.TotalSeconds), (a, b) => Math.Abs(a - b) < 0.8);
    }

    private async Task<List<Occurrence>> MonitorAsync(float[] samples) => await library.Recognizer.MonitorAsync(Put("long.wav", samples)).ToListAsync();
}
