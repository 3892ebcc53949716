namespace Afp.Tests.RecognitionTests;

public class KeepingTests : WithCatalog
{
    public override async Task InitializeAsync()
    {
        await base.InitializeAsync();
        string[] names = ["music/a/1.wav", "music/a/2.wav", "music/ab/3.wav", "disk/4.wav", "disk/5.wav"];
        await Recognizer.IngestAllAsync([.. names.Select((name, index) => Put(name, Clip(index + 1))), Put("backup/copy.wav", Clip(1))]).CountAsync();
        await Recognizer.IngestAsync(new MemoryStream(Wav.Of(Clip(6))), "upload/6.wav");
    }

    [Fact]
    public async Task Prune_forgets_gone_files_and_removes_tracks_with_none_left()
    {
        File.Delete(At("music/a/1.wav"));
        File.Delete(At("music/ab/3.wav"));
        await Recognizer.IngestAsync(Put("disk/4.wav", Clip(7)));
        (string, bool)[] expected = [(At("disk/4.wav (replaced)"), true), (At("music/a/1.wav"), false), (At("music/ab/3.wav"), true)];

        Assert.Equal(expected, (await Catalog.PruneAsync(new() { DryRun = true })).Select(file => (file.Path, file.IsTrackRemoved)));
        Assert.Equal(expected, (await Catalog.PruneAsync()).Select(file => (file.Path, file.IsTrackRemoved)));

        Assert.Equal("copy 4 5 2 6", await TitlesAsync());
        Assert.Empty(await Catalog.PruneAsync());
    }

    [Theory]
    [InlineData(null)]
    [InlineData("disk")]
    public async Task A_folder_whose_files_are_all_gone_needs_force(string? folder)
    {
        Directory.Delete(At("disk"), recursive: true);
        var options = new PruneOptions { Folders = folder is null ? [] : [At(folder)] };

        var refusal = await Assert.ThrowsAsync<CatalogException>(() => Catalog.PruneAsync(options));

        Assert.StartsWith($"{At("disk")}: every file under it is gone", refusal.Message);
        Assert.Equal("4 5 1 2 3 6", await TitlesAsync());
        Assert.Equal(2, (await Catalog.PruneAsync(options with { Force = true })).Count);
    }

    [Fact]
    public async Task A_named_folder_loses_a_whole_album_and_nothing_outside_is_looked_at()
    {
        Directory.Delete(At("music/a"), recursive: true);
        Directory.Delete(At("disk"), recursive: true);

        await Catalog.PruneAsync(new() { Folders = [At("music")] });

        Assert.Equal("copy 4 5 3 6", await TitlesAsync());
    }

    [Fact]
    public async Task Move_changes_the_paths_under_a_folder_and_not_its_namesakes()
    {
        Directory.Move(At("music/a"), At("new"));

        IReadOnlyList<MovedFile> moved = await Catalog.MoveAsync(At("music/a") + "/", At("new"));

        Assert.Equal([At("new/1.wav"), At("new/2.wav")], moved.Select(file => file.NewPath));
        Assert.Equal([At("new/1.wav"), At("backup/copy.wav")], (await Catalog.FindAsync(moved[0].Track.Id)).Paths);
        Assert.Empty(await Catalog.PruneAsync());
    }

    [Fact]
    public async Task Moving_a_file_onto_its_copy_leaves_one_path()
    {
        MovedFile moved = Assert.Single(await Catalog.MoveAsync(At("backup/copy.wav"), At("music/a/1.wav")));

        Assert.Equal([At("music/a/1.wav")], moved.Track.Paths);
    }

    [Fact]
    public async Task Paths_from_Windows_can_be_moved_here()
    {
        await Recognizer.IngestAsync(new MemoryStream(Wav.Of(Clip(8))), @"D:\Music\Album\8.wav");

        Assert.Equal(At("here/Album/8.wav"), Assert.Single(await Catalog.MoveAsync(@"D:\Music\", At("here"))).Track.Path);
    }

    [Theory]
    [InlineData("upload/7.wav", true)]
    [InlineData("upload/7.wav", false)]
    [InlineData("/recordings/7.wav", true)]
    public async Task A_track_that_came_as_a_stream_outlasts_a_copy_of_it(string name, bool isStreamFirst)
    {
        Task StreamAsync() => Recognizer.IngestAsync(new MemoryStream(Wav.Of(Clip(7))), name);
        await (isStreamFirst ? StreamAsync() : Task.CompletedTask);
        Track copy = (await Recognizer.IngestAsync(Put("music/copy of 7.wav", Clip(7)))).Track;
        await (isStreamFirst ? Task.CompletedTask : StreamAsync());
        Assert.Equal([copy.Path], (await Catalog.FindAsync(copy.Id)).Paths);

        File.Delete(copy.Path);

        Assert.False(Assert.Single(await Catalog.PruneAsync()).IsTrackRemoved);
        Assert.Empty(await Catalog.PruneAsync(new() { Force = true }));
        Assert.Equal([name], (await Catalog.FindAsync(copy.Id)).Paths);
    }

    [Fact]
    public async Task An_upload_outlasts_a_copy_that_is_overwritten()
    {
        Track copy = (await Recognizer.IngestAsync(Put("music/copy of 6.wav", Clip(6)))).Track;
        await Recognizer.IngestAsync(Put("music/copy of 6.wav", Clip(7)));

        Assert.Empty(await Catalog.PruneAsync());
        Assert.Equal("upload/6.wav", (await Catalog.FindAsync(copy.Id)).Path);
    }

    [SkippableTheory]
    [InlineData("cat \"$SONG\" | \"$@\" /dev/fd/9 9<&0")]
    [InlineData("\"$@\" /dev/fd/9 9<\"$SONG\"")]
    public async Task A_track_that_came_through_a_descriptor_is_not_pruned(string script)
    {
        Tools.NeedLinux();
        System.Diagnostics.ProcessStartInfo ingest = Run.Through(Run.Info(["ingest", "--catalog", Catalog.Location]), "sh", "-c", script, "sh");
        ingest.Environment["SONG"] = Put("song.wav", Clip(7));
        (await Run.Of(ingest)).Succeeded();

        (await Run.Afp("move", "/dev/fd", "/dev/gone", "--catalog", Catalog.Location)).Succeeded();

        Assert.Empty(await Catalog.PruneAsync(new() { Force = true }));
        Assert.Equal(7, (await Catalog.GetStatsAsync()).Tracks);
    }

    [Fact]
    public async Task An_imported_track_is_kept_until_an_ingest_has_found_it_at_its_own_path()
    {
        using var export = new MemoryStream();
        await Catalog.ExportAsync(export);
        await using Catalog other = await Catalog.OpenAsync(At("other.afp"));
        using var recognizer = new Recognizer(other);
        await other.ImportAsync(new MemoryStream(export.ToArray()));
        Directory.Move(At("disk"), At("mounted"));
        await other.MoveAsync(At("disk"), At("mounted"));
        Track own = (await recognizer.IngestAsync(At("mounted/4.wav"))).Track;
        Directory.Delete(At("music"), recursive: true);
        Track copy = (await recognizer.IngestAsync(Put("copies/2.wav", Clip(2)))).Track;

        Directory.Delete(At("mounted"), recursive: true);
        Directory.Delete(At("copies"), recursive: true);
        IReadOnlyList<PrunedFile> pruned = await other.PruneAsync(new() { Force = true });

        Assert.Equal([(copy.Path, false), (own.Path, true)], pruned.Select(file => (file.Path, file.IsTrackRemoved)));
        Assert.Empty(await other.PruneAsync(new() { Force = true }));
        Assert.Equal(5, (await other.GetStatsAsync()).Tracks);
        Assert.Equal(At("music/a/2.wav (imported)"), (await other.FindAsync(copy.Id)).Path);
    }

    [Fact]
    public async Task A_backup_that_is_imported_over_its_own_catalogue_does_not_stop_pruning()
    {
        using var export = new MemoryStream();
        await Catalog.ExportAsync(export);
        await Catalog.ImportAsync(new MemoryStream(export.ToArray()));

        File.Delete(At("disk/4.wav"));

        Assert.True(Assert.Single(await Catalog.PruneAsync()).IsTrackRemoved);
    }

    [Fact]
    public async Task Removing_a_folder_leaves_an_upload_of_which_it_held_a_copy()
    {
        await Recognizer.IngestAsync(Put("disk/copy of 6.wav", Clip(6)));

        (await Run.Afp("remove", At("disk"), "--catalog", Catalog.Location)).Succeeded();

        Assert.Equal("1 2 3 6", await TitlesAsync());
    }

    private static float[] Clip(int number) => Music.Track(number).Cut(0, 3);

    private async Task<string> TitlesAsync() => string.Join(' ', await Catalog.ListAsync().Select(track => track.Title).ToListAsync());
}
