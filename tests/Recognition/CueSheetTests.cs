namespace Afp.Tests.RecognitionTests;

public class CueSheetTests : WithCatalog
{
    private const string Sheet = """
        REM GENRE "Folk"
        REM DATE 1999
        PERFORMER "Band"
        TITLE "Café"
        FILE "Album.wav" WAVE
          TRACK 01 AUDIO
            TITLE "The "First""
            INDEX 01 00:00:00
          TRACK 02 AUDIO
            TITLE "Second"
            PERFORMER "Guest"
            ISRC GBAAA9900002
            INDEX 00 00:18:00
            INDEX 01 00:20:15
          TRACK 03 AUDIO
            INDEX 01 00:40:00
        """;

    private static readonly float[] Album = [.. Music.Track(1).Cut(0, 20.2), .. Music.Track(2).Cut(0, 19.8), .. Music.Track(3).Cut(0, 10)];

    [Fact]
    public async Task Each_entry_is_a_track_with_its_own_times_and_tags()
    {
        Put("Album.wav", Album);

        List<Track> tracks = await IngestAllAsync(Put("album.cue", Encoding.Latin1.GetBytes(Sheet.ReplaceLineEndings("\r\n"))));

        Assert.Equal([("The \"First\"", "Band", 20.2), ("Second", "Guest", 19.8), ("Album 03", "Band", 10)], tracks.Select(track => (track.Title, track.Artist, track.Duration.TotalSeconds)));
        Assert.Equal("album=Café genre=Folk isrc=GBAAA9900002 track=2 year=1999", TagTests.Describe(tracks[1]));
        Assert.All(tracks, track => Assert.Equal([At("Album.wav")], track.Paths));
        Library.AssertIs(await IdentifyAsync(Music.Track(2).Cut(7, 5)), "Second", 7);
        Assert.Equal(tracks[1].Id, (await IngestAsync("split", Music.Track(2).Cut(0, 19.8))).Id);
    }

    [SkippableTheory]
    [InlineData("album.flac")]
    [InlineData("album.mp3")]
    public async Task A_sheet_finds_its_file_in_another_format_and_its_tracks_outlast_a_retag(string name)
    {
        Tools.Ffmpeg("-i", Put("source.wav", Album), At($"music/{name}"));
        List<Track> tracks = await IngestAllAsync(Put("music/album.cue", Sheet));
        Tools.Ffmpeg("-i", At($"music/{name}"), "-c", "copy", "-metadata", "comment=retagged", At(name));
        File.Move(At(name), At($"music/{name}"), overwrite: true);

        await Recognizer.IngestAsync(At($"music/{name}"));

        Assert.Equal(3, tracks.DistinctBy(track => track.Id).Count());
        Assert.Equal(tracks[1], await Catalog.FindAsync(tracks[1].Id));
        Assert.Equal(tracks, await IngestAllAsync(At("music/album.cue")));
        Assert.Empty(await Catalog.PruneAsync());
    }

    [Fact]
    public async Task In_a_folder_a_sheet_counts_only_when_asked_for()
    {
        Put("music/Album.wav", Album);
        Put("music/album.cue", Sheet);
        Put("music/single.wav", Music.Track(4));

        await using Catalog other = await Catalog.OpenAsync(At("other.afp"));
        using var plain = new Recognizer(other);

        List<IngestResult> whole = await plain.IngestAllAsync([At("music")]).ToListAsync();
        List<IngestResult> cut = await Recognizer.IngestAllAsync([At("music")], new() { ReadsCueSheetsInFolders = true }).ToListAsync();
        List<IngestResult> again = await Recognizer.IngestAllAsync([At("music")]).ToListAsync();

        Assert.Equal(["Album", "single"], whole.Select(result => result.Track.Title));
        Assert.Equal(["The \"First\"", "Second", "Album 03", "single"], cut.Select(result => result.Track.Title));
        Assert.Equal([(cut[0].Track, false), (cut[3].Track, false)], again.Select(result => (result.Track, result.IsNew)));
        Assert.EndsWith("ingest its folder with --cue", (await Recognizer.IngestAsync(whole[0].Path)).Warning);
    }

    [Fact]
    public async Task An_edited_sheet_renames_and_recuts_but_the_users_tags_stay()
    {
        Put("Album.wav", Album);
        List<Track> before = await IngestAllAsync(Put("album.cue", Sheet));
        await Catalog.TagAsync([before[0].Id], new Dictionary<string, string> { ["artist"] = "Mine" });

        List<Track> after = await IngestAllAsync(Put("album.cue", Sheet.Replace("The \"First\"", "One").Replace("00:40:00", "00:41:00")));

        Assert.Equal((before[0].Id, "One", "Mine"), (after[0].Id, after[0].Title, after[0].Artist));
        Assert.Equal(before[1..].Select(track => track.Id).Order(), (await Catalog.PruneAsync()).Select(file => file.Track.Id).Order());
        Assert.Equal(after.Select(track => track.Id).Order(), await Catalog.ListAsync().Select(track => track.Id).Order().ToListAsync());
    }

    [Theory]
    [InlineData("00:20:15", "00:20:75", "sheet.cue: line 14: the time is not MINUTES:SECONDS:FRAMES")]
    [InlineData("00:40:00", "00:10:00", "sheet.cue: line 16: the track does not start after the one before it")]
    [InlineData("INDEX 01 00:40:00", "", "sheet.cue: track 3 has no INDEX 01")]
    [InlineData("Album.wav", "Other.wav", "sheet.cue: its file 'Other.wav' is not there")]
    [InlineData("00:40:00", "09:00:00", "Album.wav: the audio ends at 50.0 s, and the part starts at 540.0 s")]
    public async Task A_fault_in_a_sheet_is_named(string right, string wrong, string error)
    {
        Put("Album.wav", Album);

        IngestResult failed = await Recognizer.IngestAllAsync([Put("sheet.cue", Sheet.Replace(right, wrong))]).SingleAsync(result => result.Error is not null);

        Assert.Contains(error, failed.Error);
    }

    [Theory]
    [InlineData(936, "山间乐队", "春天的早晨", "远方的河流")]
    [InlineData(932, "やまびこ楽団", "春の朝", "遠い川のうた")]
    [InlineData(1251, "Горное эхо", "Весеннее утро", "Далёкая река")]
    [InlineData(1250, "Horská ozvěna", "Jarní ráno", "Vzdálená řeka šumí")]
    [InlineData(1254, "Dağ yankısı", "İlkbahar sabahı", "Uzaktaki ırmağın şarkısı")]
    [InlineData(1256, "صدى الجبل", "صباح الربيع", "النهر البعيد")]
    [InlineData(1252, "Die Größten", "Frühling", "Süße Träume")]
    public async Task A_sheet_is_read_in_its_rippers_code_page(int codePage, string band, string first, string second)
    {
        Put($"{band}.wav", Album);
        string text = $"PERFORMER \"{band}\"\r\nFILE \"{band}.wav\" WAVE\r\nTRACK 01 AUDIO\r\nTITLE \"{first}\"\r\nINDEX 01 00:00:00\r\nTRACK 02 AUDIO\r\nTITLE \"{second}\"\r\nINDEX 01 00:20:15\r\n";

        List<Track> tracks = await IngestAllAsync(Put("sheet.cue", CodePagesEncodingProvider.Instance.GetEncoding(codePage).GetBytes(text)));

        Assert.Equal([(band, first), (band, second)], tracks.Select(track => (track.Artist, track.Title)));
    }

    [Theory]
    [InlineData("CDImage.wav", "Band - Album.cue", "Band - Album.wav")]
    [InlineData("CDImage.wav", "Band - Album.wav.cue", "Band - Album.wav")]
    [InlineData(@"D:\Rips\ALBUM.APE", "sheet.cue", "Album.wav")]
    [InlineData(@"CD1\Album.ape", "sheet.cue", "CD1/Album.wav")]
    public async Task A_sheet_finds_a_file_that_was_renamed_or_converted(string named, string sheet, string audio)
    {
        Put(audio, Album);

        Assert.Equal([At(audio), At(audio), At(audio)], (await IngestAllAsync(Put(sheet, Sheet.Replace("Album.wav", named)))).Select(track => track.Path));
    }

    [Theory]
    [InlineData("FILE \"Album.wav\" WAVE|TRACK 01 MODE1/2352|INDEX 01 00:00:00|TRACK 02 AUDIO|ISRC 000000000000|INDEX 01 00:00:00|TRACK 03 AUDIO|INDEX 01 00:20:00|TRACK 04 MODEx/2xxx")]
    [InlineData("FILE \"data.iso\" BINARY|TRACK 01 MODE1/2048|INDEX 01 00:00:00|FILE Album.wav WAVE|TRACK 02 AUDIO|INDEX 01 00:00:00|TRACK 03 AUDIO|INDEX 01 00:20:00")]
    [InlineData("REM RECORDED_BY \"rekordbox-dj\"|FILE \"Album.wav\" WAVE|TRACK 01 AUDIO|FILE \"a.mp3\" WAVE|INDEX 01 00:00:00|TRACK 02 AUDIO|FILE \"b.mp3\" WAVE|INDEX 01 00:00:20")]
    public async Task Data_tracks_and_a_DJs_source_files_are_no_part_of_the_audio(string lines)
    {
        Put("Album.wav", Album);

        List<Track> tracks = await IngestAllAsync(Put("sheet.cue", lines.Replace('|', '\r')));

        Assert.Equal([20, 30], tracks.Select(track => track.Duration.TotalSeconds));
        Assert.DoesNotContain("isrc", tracks[0].Tags.Keys);
    }

    [Fact]
    public async Task A_discs_image_gives_the_tracks_that_its_WAV_would()
    {
        float[] mono = Audio.Resampler.Convert(Album, Music.Rate, 44100);
        byte[] wav = Wav.Of(Music.Interleave(mono, mono), 44100, channels: 2);
        Put("Album.wav", wav);
        Put("Disc.bin", wav[44..]);

        List<Track> fromImage = await IngestAllAsync(Put("image.cue", Sheet.Replace("\"Album.wav\" WAVE", "\"DISC.BIN\" BINARY")));

        Assert.Equal(fromImage.Select(track => track.Id), (await IngestAllAsync(Put("sheet.cue", Sheet))).Select(track => track.Id));
    }

    [SkippableTheory]
    [InlineData("album.flac", "tag")]
    [InlineData("album.wv", "tag")]
    [InlineData("album.opus", "tag")]
    [InlineData("album.mp3", "APE")]
    [InlineData("album.flac", "block")]
    public async Task With_cue_a_sheet_inside_a_file_cuts_it_up_but_not_a_piece_that_inherited_it(string name, string place)
    {
        string[] tags = ["-metadata", place == "tag" ? $"CUESHEET={Sheet}" : "CUE_TRACK02_TITLE=Second"];
        Tools.Ffmpeg(["-i", Put("source.wav", Album), "-ar", name == "album.opus" ? "48000" : "44100", .. tags, At($"music/{name}")]);
        Tools.Ffmpeg(["-i", Put("piece.wav", Music.Track(4).Cut(0, 25)), .. tags, At("music/piece.flac")]);
        if (place == "block")
        {
            Tools.Succeed("metaflac", $"--import-cuesheet-from={Put("sheet.cue", Sheet)}", At($"music/{name}"));
        }

        File.AppendAllBytes(At($"music/{name}"), place == "APE" ? AudioTests.TagLayerTests.Ape(("Cuesheet", Encoding.UTF8.GetBytes(Sheet))) : []);

        List<IngestResult> results = await Recognizer.IngestAllAsync([At("music")], new() { ReadsCueSheetsInFolders = true }).ToListAsync();

        Assert.Equal([20.2, 19.8, 10, 25], results.Select(result => result.Track.Duration.TotalSeconds), (expected, actual) => Math.Abs(expected - actual) < 0.05);
        Assert.Equal(("Second", "GBAAA9900002"), (results[1].Track.Title, results[1].Track.Tags["isrc"]));
    }

    [Fact]
    public async Task Of_two_sheets_for_one_file_that_in_Unicode_counts_and_takes_the_whole_files_place()
    {
        Track whole = (await Recognizer.IngestAsync(Put("music/Album.wav", Album))).Track;
        Put("music/a.cue", Encoding.Latin1.GetBytes(Sheet.Replace("00:40:00", "00:41:00")));
        Put("music/b.cue", Sheet);

        List<IngestResult> results = await Recognizer.IngestAllAsync([At("music")], new() { ReadsCueSheetsInFolders = true }).ToListAsync();

        Assert.Equal([20.2, 19.8, 10], results.Select(result => result.Track.Duration.TotalSeconds));
        Assert.Equal(whole.Id, Assert.Single(await Catalog.PruneAsync()).Track.Id);
    }

    private async Task<List<Track>> IngestAllAsync(string path) =>
        await Recognizer.IngestAllAsync([path]).Select(result => result.Track ?? throw new IOException(result.Error)).ToListAsync();
}
