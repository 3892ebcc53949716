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
    public async Task A_folder_whose_files_are_all_gone_needs_force(string folder)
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

    private static float[] Clip(int number) => Music.Track(number).Cut(0, 3);

    private async Task<string> TitlesAsync() => string.Join(' ', await Catalog.ListAsync().Select(track => track.Title).ToListAsync());
}
