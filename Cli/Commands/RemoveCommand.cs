using System.CommandLine;
using Afp.Cli.Output;
using Afp.Recognition;

namespace Afp.Cli.Commands;

internal static class RemoveCommand
{
    public static Command Create()
    {
        Argument<string[]> targets = Options.Paths("ID|PATH", "Track ids, the files that were ingested, or folders of them. The files need not exist.");
        Command command = new Command("remove", "Remove tracks from the catalogue.") { targets, Options.Catalog }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            (List<string> ids, List<string> unknown) = await TrackSelector.FindAsync(catalog, given.GetRequiredValue(targets), cancellation);
            unknown.ForEach(target => Terminal.Say($"{target}: no such track in the catalogue"));
            results.Begin(Field.Of((Track?)null));
            foreach (Track track in await catalog.RemoveAsync(ids, cancellation))
            {
                results.Write(Field.Of(track));
                if (results.IsForPeople)
                {
                    Terminal.Print($"Removed {track.Id} {Terminal.Name(track)}");
                }
            }

            return unknown.Count > 0 ? ExitCode.Failed : ExitCode.Done;
        });
        return command;
    }
}
