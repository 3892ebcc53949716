using System.CommandLine;
using Afp.Cli.Output;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

internal static class ListCommand
{
    public static Command Create()
    {
        Command command = new Command("list", "List the catalogue's tracks.") { Options.Catalog }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            List<Track> tracks = await catalog.ListAsync(cancellation).ToListAsync(cancellation);
            results.Begin(Field.Whole((Track?)null));
            tracks.ForEach(track => results.Write(Field.Whole(track)));
            if (tracks.Count == 0)
            {
                Messages.Say($"{catalog.Location}: the catalogue has no tracks; add some with 'afp ingest'");
            }
            else if (results.IsForPeople)
            {
                Terminal.Print(new TextTable(["Id", "Title", "Artist", "Path", "Length"], 4, tracks.ConvertAll(track => new[] { track.Id, track.Title, track.Artist ?? "", track.Path, Terminal.Clock(track.Duration) })));
            }
        });
        return command;
    }
}
