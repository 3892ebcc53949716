using System.Threading.Channels;
using Afp.Recognition.Ingesting;
using Microsoft.Extensions.Time.Testing;

namespace Afp.Tests.RecognitionTests;

/// <summary>What the server needs of the library, as any other program gets it.</summary>
public class OptionsTests : WithCatalog
{
    [Fact]
    public async Task A_track_is_added_under_given_tags_and_found_by_their_words()
    {
        await IngestAsync("other", Music.Track(2));
        var options = new TrackOptions { Title = " Night Song ", Artist = "Band" };

        IngestResult first = await Recognizer.IngestAsync(new MemoryStream(Wav.Of(Music.Track(1), title: "Own")), "one.wav", options);
        IngestResult again = await Recognizer.IngestAsync(new MemoryStream(Wav.Of(Music.Track(1))), "one.wav", options);
        SearchResult found = await Catalog.SearchAsync("band NIGHT");
        SearchResult secondPage = await Catalog.SearchAsync(null, offset: 1, limit: 5);

        Assert.Equal((true, false, "Night Song", "Band"), (first.IsNew, again.IsNew, first.Track.Title, first.Track.Artist));
        Assert.Equal([first.Track], found.Tracks);
        Assert.Equal((1, 2), (secondPage.Tracks.Count, secondPage.Total));
    }

    [Fact]
    public async Task A_path_and_samples_take_the_same_options_as_a_stream()
    {
        string path = Put("one.wav", Music.Track(1));
        var lastPart = new QueryOptions { Part = new() { Start = TimeSpan.FromSeconds(30) }, Explain = true };

        var refusal = await Assert.ThrowsAsync<AudioException>(() => Recognizer.IngestAsync(path, new() { Longest = TimeSpan.FromSeconds(10) }));
        IngestResult added = await Recognizer.IngestAsync(path, new() { Title = "Given" });
        Identification[] answers = [await Recognizer.IdentifyAsync(path, lastPart), await Recognizer.IdentifyAsync(Music.Track(1), Music.Rate, options: lastPart)];

        Assert.Equal((true, true), (refusal.IsTooLong, added.IsNew));
        Assert.All(answers, answer => Library.AssertIs(answer, "Given", 30));
        Assert.All(answers, answer => Assert.NotEmpty(answer.Explanation.Peaks));
    }

    [Fact]
    public async Task Effort_and_least_confidence_decide_what_is_reported()
    {
        await IngestAsync("one", Music.Track(1));
        byte[] faint = Wav.Of(Music.Track(1).Cut(9, 10).InNoise(-24).Times(0.02)), other = Wav.Of(Music.Track(2).Cut(9, 5));
        Task<Identification> QueryAsync(byte[] audio, QueryOptions options) => Recognizer.IdentifyAsync(new MemoryStream(audio), options);

        Assert.Empty(await QueryAsync(faint, new() { Effort = Effort.Quick }));
        Library.AssertIs(await QueryAsync(faint, new()), "one", 9);
        Library.AssertIs(await QueryAsync(faint, new() { Effort = Effort.Deep }), "one", 9);
        Assert.Empty(await QueryAsync(faint, new() { MinConfidence = 1 }));
        Assert.InRange(Assert.Single(await QueryAsync(other, new() { MinConfidence = 0 })).Confidence, 0, 0.3);
        Assert.Throws<ArgumentOutOfRangeException>(() => new Recognizer(Catalog, new() { MinConfidence = double.NaN }));
    }

    [Theory]
    [InlineData(1.0)]
    [InlineData(1.044)]
    [InlineData(0.87)]
    public async Task The_quick_effort_finds_clear_sound_at_any_speed_even_between_two_bins(double speed)
    {
        await IngestAsync("one", Music.Track(1));
        await IngestAsync("two", Music.Track(2));
        byte[] query = Wav.Of(Augment.Steps.SpeedChange.Resample(Music.Track(1).Cut(9, 10), speed));

        Identification matches = await Recognizer.IdentifyAsync(new MemoryStream(query), new() { Effort = Effort.Quick });

        Library.AssertIs(matches, "one", 9);
        Assert.Equal(speed, matches[0].Tempo, 0.003);
    }

    [Fact]
    public async Task A_query_is_explained_from_shortly_before_its_track_and_refused_past_its_limit()
    {
        await IngestAsync("one", Music.Track(1));
        byte[] query = Wav.Of([.. Music.Hiss(5), .. Music.Track(1).Cut(0, 6)]);

        Identification answer = await Recognizer.IdentifyAsync(new MemoryStream(query), new() { Explain = true });
        var refusal = await Assert.ThrowsAsync<AudioException>(() => Recognizer.IdentifyAsync(new MemoryStream(query), new() { Longest = TimeSpan.FromSeconds(10) }));

        Library.AssertIs(answer, "one", -5);
        Assert.Equal(2, answer.Explanation.Start.TotalSeconds, 0.05);
        Assert.Equal(9, answer.Explanation.Duration.TotalSeconds, 0.05);
        Assert.InRange(answer.Explanation.Peaks.Min(peak => peak.Frame), 3 * 62.5, 3.3 * 62.5);
        Assert.InRange(answer.Explanation.Peaks.Average(peak => peak.IsHeard ? 1 : 0), 0.8, 1);
        Assert.True(refusal.IsTooLong);
    }

    [Fact]
    public async Task A_finished_track_waits_for_a_slow_one_only_until_the_clock_says_so()
    {
        var clock = new FakeTimeProvider();
        Channel<ExaminedFile> files = Channel.CreateUnbounded<ExaminedFile>();
        files.Writer.TryWrite(new ExaminedFile("quick.wav", []));
        await using var batches = IngestBatches.GatherAsync(files.Reader.ReadAllAsync(), clock, CancellationToken.None).GetAsyncEnumerator();

        Task<bool> first = batches.MoveNextAsync().AsTask();
        clock.Advance(TimeSpan.FromSeconds(1.9));
        Assert.False(first.IsCompleted);
        clock.Advance(TimeSpan.FromSeconds(0.1));

        Assert.True(await first);
        Assert.Equal("quick.wav", Assert.Single(batches.Current).Path);
    }
}
