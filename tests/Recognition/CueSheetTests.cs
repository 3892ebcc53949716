using System.Text;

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

        List<IngestResult> cut = await Recognizer.AddAllAsync([At("music")], new() { ReadsCueSheetsInFolders = true }).ToListAsync();
        List<IngestResult> whole = await Recognizer.IngestAllAsync([At("music")]).ToListAsync();

        Assert.Equal(["The \"First\"", "Second", "Album 03", "single"], cut.Select(result => result.Track.Title));
        Assert.Equal(["Album", "single"], whole.Select(result => result.Track.Title));
        Assert.EndsWith("ingest its folder with --cue", whole[0].Warning);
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
    [InlineData("00:20:15", "00:20:75", "album.cue: line 14: the time is not MINUTES:SECONDS:FRAMES")]
    [InlineData("00:40:00", "00:10:00", "album.cue: line 16: the track does not start after the one before it")]
    [InlineData("INDEX 01 00:40:00", "", "album.cue: track 3 has no INDEX 01")]
    [InlineData("Album.wav", "Other.wav", "album.cue: its file 'Other.wav' is not there")]
    [InlineData("00:40:00", "09:00:00", "Album.wav: the audio ends at 50.0 s, and the part starts at 540.0 s")]
    public async Task A_fault_in_a_sheet_is_named(string right, string wrong, string error)
    {
        Put("Album.wav", Album);

        IngestResult failed = await Recognizer.IngestAllAsync([Put("album.cue", Sheet.Replace(right, wrong))]).SingleAsync(result => result.Error is not null);

        Assert.Contains(error, failed.Error);
    }

    private async Task<List<Track>> IngestAllAsync(string path) =>
        await Recognizer.IngestAllAsync([path]).Select(result => result.Track ?? throw new IOException(result.Error)).ToListAsync();
}
