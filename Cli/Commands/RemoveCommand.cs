using Afp.Recognition.Keeping;
using Afp.Storage.Writing;

namespace Afp.Cli.Commands;

internal static class RemoveCommand
{
    private static readonly Argument<string[]> Targets = OptionKinds.OptionalPaths(
        "ID|PATH", "Track ids, the audio files that were ingested, or folders of them. The files need not exist. With none, all that --where lets through.");

    public static Command Create() =>
        new Command("remove", "Remove tracks from the catalogue.")
            .With(Targets, TagOptions.Where, Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        Selection found = await new TrackSelector(catalog).FindAllAsync(given.GetValue(Targets) ?? [], given.Filter(), cancellation);
        found.Complaints.ForEach(results.Fail);

        results.Begin(Field.Whole((Track?)null));
        foreach (Track track in await catalog.RemoveAsync(found.Tracks.Select(track => track.Id), cancellation))
        {
            results.Write(Field.Whole(track));
            results.Show($"Removed {track.Id} {Wording.Name(track)}");
        }

        if (found.Copies.Count > 0)
        {
            await catalog.EditAsync(found.Copies.Select(copy => FileLoss.Of(copy.Track, copy.Path)), cancellation);
            Messages.Say($"forgot {Wording.Count(found.Copies.Count, "file")} whose tracks came from elsewhere too, and stay");
        }
    }
}
