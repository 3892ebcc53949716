using Afp.Storage.Stores;

namespace Afp.Tests.RecognitionTests;

public class MonitorStopTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly float[] Programme = [.. Music.Track(1).Cut(0, 15), .. Music.Hiss(90)];

    [Fact]
    public async Task A_cancellation_ends_the_wait_for_a_catalogue_that_is_locked_in_mid_run()
    {
        File.Copy(library.Location, At("locked.afp"));
        await using Catalog catalog = await Catalog.OpenAsync(At("locked.afp"));
        using var recognizer = new Recognizer(catalog);
        using var holder = new SqliteConnection(At("locked.afp"), "locked", generation: 0);
        using var stop = new CancellationTokenSource();
        await using var plays = recognizer.MonitorAsync(Put("a.wav", Programme), new() { Events = true }, stop.Token).GetAsyncEnumerator();
        Assert.True(await plays.MoveNextAsync());

        holder.Execute("BEGIN EXCLUSIVE");
        await stop.CancelAsync();

        await Assert.ThrowsAnyAsync<OperationCanceledException>(async () => await plays.MoveNextAsync());
    }

    [Fact]
    public async Task A_caller_who_stops_early_finds_the_file_closed()
    {
        string path = Put("a.wav", Programme);

        await library.Recognizer.MonitorAsync(path, new() { Events = true }).FirstAsync();

        using var alone = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None);
        Assert.True(alone.CanWrite);
    }
}
