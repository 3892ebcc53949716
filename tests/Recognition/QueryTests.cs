using Afp.Audio;
using Afp.Augment;
using Afp.Augment.Steps;
using Afp.Fingerprint;
using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Searching;

namespace Afp.Tests.RecognitionTests;

public class QueryTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly float[] Clip = Music.Track(3).Cut(12, 8);

    [Fact]
    public async Task Other_music_gets_no_match()
    {
        foreach (int number in Enumerable.Range(20, 8))
        {
            Assert.Empty(await IdentifyAsync(Music.Track(number).Cut(5, number % 2 == 0 ? 10 : 30).InNoise(number % 4 < 2 ? 60 : 0)));
        }
    }

    [Fact]
    public async Task A_phone_in_a_loud_room_is_found() => Library.AssertIs(await IdentifyAsync(Clip.Through(Presets.Phone.AtSnr(-3))), "3", 12, 0.1);

    [Theory]
    [InlineData(0.5, 0.5)]
    [InlineData(0.7, 0.7)]
    [InlineData(1.45, 1.45)]
    [InlineData(2, 2)]
    [InlineData(0.8, 0.8)]
    [InlineData(1.01, 1.01)]
    [InlineData(1.06, 1.06)]
    [InlineData(1.2, 1.2)]
    [InlineData(0.8, 1)]
    [InlineData(1.2, 1)]
    [InlineData(1, 0.8)]
    [InlineData(1, 1.2)]
    [InlineData(0.9, 1.15)]
    public async Task Tempo_and_pitch_are_found_and_reported(double tempo, double pitch)
    {
        Identification matches = await IdentifyAsync(Music.Track(3).Cut(12, 8 * Math.Clamp(tempo, 0.7, 2)).Through(tempo == pitch ? [new SpeedChange(tempo)] : [new SpeedChange(pitch), new TempoChange(tempo / pitch)]));
        Library.AssertIs(matches, "3", 12, 0.06);
        Assert.Equal(tempo, matches[0].Tempo, 0.005);
        Assert.Equal(12 * Math.Log2(pitch), matches[0].Pitch, tempo == pitch ? 0.1 : 0.3);
    }

    [Theory]
    [InlineData(8000)]
    [InlineData(22050)]
    [InlineData(48000)]
    [InlineData(96000)]
    public async Task Any_rate_finds_a_reference_at_44_kHz(int rate)
    {
        await using Catalog catalog = await Catalog.OpenAsync(At("catalog.afp"));
        using var recognizer = new Recognizer(catalog);
        await recognizer.IngestAsync(Put("cd.wav", Resampler.Convert(Music.Track(3).Cut(0, 22), Music.Rate, 44100), 44100));
        Library.AssertIs(await recognizer.IdentifyAsync(Resampler.Convert(Clip, Music.Rate, rate), rate), "cd", 12, 0.02);
    }

    [Theory]
    [InlineData(3, 7)]
    [InlineData(8, 2.5)]
    [InlineData(25, 12)]
    public async Task A_query_that_starts_early_has_a_negative_offset(double before, double inside) =>
        Library.AssertIs(await IdentifyAsync([.. Music.Hiss(before), .. Music.Track(2).Cut(0, inside)]), "2", -before);

    [Fact]
    public async Task Pieces_in_another_order_add_up_to_more_than_any_one_of_them()
    {
        float[] spliced = [.. new[] { 18, 12, 20, 10, 16 }.SelectMany(start => Music.Track(3).Cut(start, 2))];
        using QueryWindow window = QueryWindow.Of(spliced.InNoise(-8), FingerprintSettings.Default);
        async Task<Finding> BestAsync(params Stage[] stages) => (await library.Catalog.Reader.ReadAsync(snapshot =>
            (library.Recognizer.Engine.SearcherFor(snapshot) with { SureLogOdds = double.MaxValue }).SearchAsync(window, new SearchPlan(stages), default), default)).Findings[0];

        Finding whole = await BestAsync(Stages.Faint);
        Finding pieced = await BestAsync(Stages.Faint, Stages.Pieces);

        Assert.Equal(whole.Track, pieced.Track);
        Assert.InRange(pieced.Observation.Pieces, 4, 6);
        Assert.InRange(pieced.Observation.Raw.Score / whole.Observation.Raw.Score, 1.3, 5);
    }

    [Fact]
    public async Task The_first_and_last_seconds_are_found()
    {
        Library.AssertIs(await IdentifyAsync(Music.Track(4).Cut(0, 3)), "4", 0);
        Library.AssertIs(await IdentifyAsync(Music.Track(4).Cut(37, 3)), "4", 37);
        Library.AssertIs(await IdentifyAsync([.. Music.Track(4).Cut(36, 4), .. Music.Silence(6)]), "4", 36);
    }

    [Fact]
    public async Task Fractions_of_a_frame_change_nothing()
    {
        float[] noisy = Music.Track(5).InNoise(-3);
        var scores = new List<float>();
        for (double start = 9; start < 9.016; start += 0.002)
        {
            float[] query = noisy.Cut(start, 5);
            Library.AssertIs(await IdentifyAsync(query), "5", start, 0.016);

            // The confidence is at its ceiling, so the score behind it is compared.
            using QueryWindow window = QueryWindow.Of(query, Drawing.Settings);
            var findings = (await library.Catalog.Reader.ReadAsync(snapshot => library.Recognizer.Engine.SearcherFor(snapshot).SearchAsync(window, SearchPlan.Normal, default), default)).Findings;
            scores.Add(findings[0].Verified.Score);
        }

        Assert.InRange(scores.Max() / scores.Min(), 1, 1.05);
    }

    [SkippableTheory]
    [InlineData("a.wav", "-c:a pcm_u8")]
    [InlineData("a.wav", "-c:a pcm_s24le -ar 96000 -ac 2")]
    [InlineData("a.wav", "-c:a adpcm_ima_wav")]
    [InlineData("a.wav", "-c:a pcm_mulaw -ar 8000")]
    [InlineData("a.wav", "-rf64 always")]
    [InlineData("a.wav", "-c:a libmp3lame")]
    [InlineData("a.wav", "-c:a adpcm_yamaha")]
    [InlineData("a.FLAC", "-f flac")]
    [InlineData("a.mp3", "-f lavfi -i color=s=32x32:d=0.04 -map 0 -map 1 -c:v mjpeg -disposition:v attached_pic")]
    [InlineData("a.m4a", "-ar 44100 -ac 2")]
    [InlineData("a.m4a", "-c:a alac")]
    [InlineData("a.aac", "-ar 48000")]
    [InlineData("a.3gp", "-c:a aac")]
    [InlineData("a.ogg", "-c:a libvorbis")]
    [InlineData("a.opus", "-b:a 16k")]
    [InlineData("a.webm", "-live 1")]
    [InlineData("a.mp4", "-f lavfi -i color=s=32x32:d=8 -c:v mpeg4")]
    [InlineData("a.wma", "-ar 44100")]
    [InlineData("a.aiff", "-ac 2")]
    [InlineData("a.caf", "-c:a adpcm_ima_qt")]
    [InlineData("really-ogg.mp3", "-f ogg")]
    [InlineData("no-extension", "-f mp4")]
    public async Task Every_format_in_a_folder_gives_the_same_answer(string name, string options)
    {
        Tools.Ffmpeg(["-i", Put("plain.wav", Clip), .. options.Split(' '), At($"folder/{name}")]);
        QueryResult result = Assert.Single(await library.Recognizer.IdentifyAllAsync([At("folder")]).ToListAsync());
        Assert.Null(result.Error);
        Library.AssertIs(result.Matches, "3", 12, 0.1);
    }

    [Theory]
    [InlineData(0.0004)]
    [InlineData(30)]
    public async Task Very_quiet_and_clipped_recordings_are_found(double gain) => Library.AssertIs(await library.Recognizer.IdentifyAsync(Put("a.wav", Clip.Times(gain))), "3", 12);

    [Theory]
    [InlineData(new[] { 0.0, 1 })]
    [InlineData(new[] { 1.0, -1 })]
    [InlineData(new[] { 0.5, 0.5, 1, 0, 0.2, 0.2 })]
    [InlineData(new[] { 1.0, -1, 0, 0, 0, 0 })]
    public async Task Any_mix_of_channels_is_found(double[] gains) =>
        Library.AssertIs(await library.Recognizer.IdentifyAsync(Put("a.wav", Music.Interleave([.. gains.Select(Clip.Times)]), channels: gains.Length)), "3", 12);

    [Theory]
    [InlineData("wav")]
    [InlineData("mp3")]
    [InlineData("flac")]
    public async Task A_file_that_is_cut_off_is_used(string extension)
    {
        AudioWriter.Write(At($"a.{extension}"), new MemorySource(Clip, Music.Rate));
        byte[] bytes = File.ReadAllBytes(At($"a.{extension}"));
        Library.AssertIs(await library.Recognizer.IdentifyAsync(new MemoryStream(bytes[..((bytes.Length / 2) + 1)])), "3", 12, 0.1);
    }

    [Fact]
    public async Task Very_short_clips_are_never_wrong()
    {
        int found = 0;
        for (int i = 0; i < 36; i++)
        {
            Identification matches = await IdentifyAsync(Music.Track((i % 9) + 1).Cut(i, (i % 4) switch { 0 => 0.01, 1 => 1, _ => 2 }));
            Assert.All(matches, match => Assert.Equal($"{(i % 9) + 1}", match.Track.Title));
            found += matches.Count;
        }

        Assert.InRange(found, 12, 24);
    }

    [Fact]
    public async Task A_long_query_of_two_tracks_gives_both_with_the_longer_first()
    {
        using var recognizer = new Recognizer(library.Catalog, new() { Top = 5 });
        IReadOnlyList<Match> matches = await recognizer.IdentifyAsync((float[])[.. Music.Track(1).Cut(20, 9), .. Music.Track(2).Cut(15, 25)], Music.Rate);
        Assert.Equal([("2", 6), ("1", 20)], matches.Select(match => (match.Track.Title, Math.Round(match.Offset.TotalSeconds, 1))));
    }

    [Theory]
    [InlineData(3, 5, 2)]
    [InlineData(11, 14, 9)]
    public async Task A_match_says_where_in_the_query_it_is_heard(double before, double seconds, double after)
    {
        Match match = Assert.Single(await IdentifyAsync([.. Music.Hiss(before), .. Music.Track(2).Cut(15, seconds), .. Music.Hiss(after, seed: 2)]));

        Assert.Equal(before, match.QueryStart.TotalSeconds, 0.4);
        Assert.Equal(before + seconds, match.QueryEnd.TotalSeconds, 0.4);
    }

    [Fact]
    public async Task A_clear_track_in_a_corner_does_not_hide_the_faint_one_that_fills_the_query()
    {
        float[] faint = Music.Track(4).Cut(10, 8).Through(new SpeedChange(1.05)).InNoise(-8).Times(0.3);

        IReadOnlyList<Match> matches = await IdentifyAsync([.. faint, .. Music.Track(5).Cut(0, 2.5)]);

        Library.AssertIs(matches, "4", 10, 0.1);
    }

    private Task<Identification> IdentifyAsync(float[] samples) => library.Recognizer.IdentifyAsync(samples, Music.Rate);
}
