using Afp.Fingerprint;
using Afp.Storage.Stores;

namespace Afp.Tests.RecognitionTests;

public class ReferenceTests : WithCatalog
{
    [Fact]
    public async Task Silence_hiss_hum_and_tones_match_nothing()
    {
        float[] hum = Music.Tone(50, 10).Plus(Music.Tone(150, 10).Times(0.3)).Plus(Music.Tone(250, 10).Times(0.2));
        await IngestAsync("gaps", [.. Music.Track(1).Cut(0, 8), .. Music.Silence(12), .. Music.Tone(1000, 15), .. Music.Hiss(12), .. hum, .. Music.Track(1).Cut(8, 8)]);
        await IngestAsync("silent", Music.Silence(15));
        await IngestAsync("test tone", Music.Tone(440, 20));
        float[][] queries = [Music.Silence(10), Music.Hiss(10, seed: 2), hum, Music.Tone(1000, 10), Music.Tone(440, 10), Music.Tone(440, 3), Music.Tone(440, 20), Music.Tone(440, 10).Plus(Music.Hiss(10, seed: 3))];
        foreach ((int index, float[] query) in queries.Index())
        {
            Assert.True(await Recognizer.IdentifyAsync(Put("query.wav", query)) is [], $"query {index} matched");
        }
    }

    [Fact]
    public async Task A_loop_is_found_and_attracts_nothing()
    {
        float[] loop = [.. Enumerable.Repeat(Music.Track(1).Cut(4, 2), 150).SelectMany(bar => bar)];
        await IngestAsync("loop", loop);
        await IngestAsync("other", Music.Track(2));
        Match match = Assert.Single(await IdentifyAsync(loop.Cut(31, 10).InNoise(5)));
        Assert.Equal("loop", match.Track.Title);
        Assert.InRange(match.Confidence, 0.9, 1);
        Library.AssertIs(await IdentifyAsync(Music.Track(2).Cut(9, 5).InNoise(0)), "other", 9);
        Assert.Empty(await IdentifyAsync([.. Enumerable.Repeat(Music.Track(3).Cut(4, 2), 5).SelectMany(bar => bar)]));
    }

    [Fact]
    public async Task Minute_50_of_an_hour_has_its_offset()
    {
        byte[] filler = Wav.Of(Music.Track(1))[44..];
        using var hour = new MemoryStream();
        hour.Write(Wav.Of([], statedBytes: 0));
        for (int piece = 0; piece < 90; piece++)
        {
            hour.Write(piece == 75 ? Wav.Of(Music.Track(2))[44..] : filler);
        }

        hour.Position = 0;
        Assert.Equal(TimeSpan.FromHours(1), (await Recognizer.IngestAsync(hour, "hour.wav")).Track.Duration);
        Library.AssertIs(await IdentifyAsync(Music.Track(2).Cut(11, 10).InNoise(0)), "hour", 3011);
    }

    [Fact]
    public async Task The_same_audio_is_one_track_through_copies_renames_and_retags()
    {
        float[] music = Music.Track(1).Cut(0, 6);
        List<IngestResult> twice = await Recognizer.IngestAllAsync([Put("a.wav", music), Put("copy.wav", music), At("a.wav")]).ToListAsync();
        Assert.Equal([true, false, false], twice.Select(result => result.IsNew));
        Track first = Assert.Single(await Catalog.ListAsync().ToListAsync());
        Assert.Equal((At("a.wav"), "a"), (first.Path, first.Title));

        Assert.Equal(first with { Title = "Tagged" }, (await Recognizer.IngestAsync(Put("copy.wav", Wav.Of(music, title: "Tagged")))).Track);
        File.Delete(At("a.wav"));
        await Recognizer.IngestAsync(At("copy.wav"));
        Assert.Equal(first with { Title = "Tagged", Path = At("copy.wav") }, Assert.Single(await Catalog.ListAsync().ToListAsync()));
    }

    [SkippableTheory]
    [InlineData("mp3")]
    [InlineData("flac")]
    [InlineData("ogg")]
    [InlineData("opus")]
    [InlineData("m4a")]
    public async Task Retagging_a_compressed_file_keeps_its_id(string extension)
    {
        Tools.Ffmpeg("-i", Put("plain.wav", Music.Track(1).Cut(0, 4)), At($"a.{extension}"));
        Tools.Ffmpeg("-i", At($"a.{extension}"), "-c", "copy", "-metadata", "title=Песня 🎵", "-metadata", "artist=Band", At($"b.{extension}"));
        Track first = (await Recognizer.IngestAsync(At($"a.{extension}"))).Track;
        Assert.Equal(first with { Title = "Песня 🎵", Artist = "Band" }, (await Recognizer.IngestAsync(At($"b.{extension}"))).Track);
    }

    [Fact]
    public async Task Two_files_with_one_name_are_two_tracks()
    {
        Track first = await IngestAsync("one/song", Music.Track(1)), second = await IngestAsync("two/song", Music.Track(2));
        Assert.Equal([first, second], await Catalog.ListAsync().ToListAsync());
        Assert.Equal(second, Assert.Single(await IdentifyAsync(Music.Track(2).Cut(3, 5))).Track);
    }

    [Fact]
    public async Task The_first_track_is_found_after_a_hundredfold_growth()
    {
        await IngestAsync("first", Music.Track(1).Cut(0, 15));
        foreach (int[] numbers in Enumerable.Range(1, 120).Chunk(10))
        {
            await Catalog.AddAsync(numbers);
        }

        Library.AssertIs(await IdentifyAsync(Music.Track(1).Cut(4, 8).InNoise(0)), "first", 4);
    }

    [Fact]
    public async Task Threads_change_no_fingerprint_and_no_answer()
    {
        string[] music = [.. Enumerable.Range(1, 5).Select(number => Put($"music/{number}.wav", Music.Track(number)))];
        string[] queries = [.. Enumerable.Range(1, 6).Select(number => Put($"queries/{number}.wav", Music.Track(number).Cut(number, 5).InNoise(-3 * number).Times(0.1)))];
        async Task<(byte[] Export, Match[] Matches)> RunAsync(int threads)
        {
            await using Catalog catalog = await Catalog.OpenAsync(At($"{threads}.afp"));
            using var recognizer = new Recognizer(catalog, new() { Threads = threads });
            await recognizer.IngestAllAsync(music).CountAsync();
            return ((await catalog.ExportAsync()).ToArray(), await recognizer.IdentifyAllAsync(queries).SelectMany(result => result.Matches).ToArrayAsync());
        }

        (var one, var many) = (await RunAsync(1), await RunAsync(7));
        Assert.Equal(one.Export, many.Export);
        Assert.Equal(one.Matches, many.Matches);
        Assert.True(one.Matches.Length >= 3);
    }

    [Fact]
    public async Task A_catalogue_is_read_with_its_own_settings_and_a_model_that_does_not_fit_stands_aside()
    {
        var other = new FingerprintSettings { Cqt = new() { SampleRate = 11025, HopSamples = 128, Bins = 112, LowestHz = 130 }, PeaksPerSecond = 30 };
        await using (var built = new Catalog(new SqliteStore(Catalog.Location), other))
        {
            using var builder = new Recognizer(built);
            await builder.IngestAsync(Put("one.wav", Music.Track(1)));
        }

        var notices = new List<string>();
        using var recognizer = new Recognizer(Catalog, new() { Notice = notices.Add });
        await recognizer.IngestAsync(Put("two.wav", Music.Track(2)));
        Assert.Equal(other, (await Catalog.Reader.ReadManifestAsync(default)).Settings);
        Library.AssertIs(await recognizer.IdentifyAsync(Music.Track(1).Cut(6, 6), Music.Rate), "one", 6);
        Library.AssertIs(await recognizer.IdentifyAsync(Music.Track(2).Cut(6, 6), Music.Rate), "two", 6);
        Assert.Empty(notices);
        Assert.Empty(await recognizer.IdentifyAsync(Music.Track(3).Cut(6, 20), Music.Rate));
        Assert.Contains("raw path", Assert.Single(notices));
    }

    [Fact]
    public async Task Of_two_adverts_with_different_endings_the_one_played_is_first()
    {
        float[][] adverts = [[.. Music.Track(1).Cut(0, 17), .. Music.Track(2).Cut(0, 3)], [.. Music.Track(1).Cut(0, 17), .. Music.Track(3).Cut(0, 3)]];
        await IngestAsync("0", adverts[0]);
        await IngestAsync("1", adverts[1]);
        foreach ((int index, float[] advert) in adverts.Index())
        {
            Library.AssertIs(await IdentifyAsync(advert.InNoise(5)), $"{index}", 0);
            Library.AssertIs(await IdentifyAsync(advert.Cut(10, 10).InNoise(5)), $"{index}", 10);
            Occurrence heard = Assert.Single(await Recognizer.MonitorAsync(Put("radio.wav", (float[])[.. Music.Track(4).Cut(0, 13), .. advert, .. Music.Track(5)])).ToListAsync());
            Assert.Equal(($"{index}", 13, 33), (heard.Match.Track.Title, Math.Round(heard.Start.TotalSeconds), Math.Round(heard.End.Value.TotalSeconds)));
        }
    }
}
