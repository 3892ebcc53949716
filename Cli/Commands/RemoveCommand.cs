using System.CommandLine;
using Afp.Cli.Output;
using Afp.Recognition;
using Afp.Storage.Writing;

namespace Afp.Cli.Commands;

internal static class RemoveCommand
{
    private static readonly Argument<string[]> Targets = OptionKinds.Paths("ID|PATH", "Track ids, the files that were ingested, or folders of them. The files need not exist.");

    public static Command Create()
    {
        var command = new Command("remove", "Remove tracks from the catalogue.") { Targets, Options.Catalog };
        command.With(ResultWriter.Options).SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var results = new ResultWriter(given);
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        var selector = new TrackSelector(catalog);
        var ids = new List<string>();
        var copies = new List<FileNews>();
        int outcome = ExitCode.Done;
        foreach (string target in given.GetRequiredValue(Targets))
        {
            Selection found = await selector.FindAsync(target, cancellation);
            ids.AddRange(found.Tracks.Select(track => track.Id));
            copies.AddRange(found.Copies);
            if (found.IsEmpty)
            {
                Messages.Say($"{target}: no such track in the catalogue");
                outcome = ExitCode.Failed;
            }
        }

        results.Begin(Field.Whole((Track?)null));
        foreach (Track track in await catalog.RemoveAsync(ids, cancellation))
        {
            results.Write(Field.Whole(track));
            if (results.IsForPeople)
            {
                Terminal.Print($"Removed {track.Id} {Terminal.Name(track)}");
            }
        }

        if (copies.Count > 0)
        {
            await catalog.NoteAsync(copies, cancellation);
            Messages.Say($"forgot {Terminal.Count(copies.Count, "file")} whose tracks are also elsewhere, and stay");
        }

        return outcome;
    }
}
