using System.CommandLine;
using Afp.Cli.Output;
using Afp.Evaluation.Reports;
using Afp.Recognition.Output;

namespace Afp.Cli.Commands;

internal static class ListCommand
{
    public static Command Create()
    {
        var command = new Command("list", "List the catalogue's tracks.") { TagOptions.Where, Options.Catalog };
        command.With(ResultWriter.Options).SetAction(RunAsync);
        return command;
    }

    private static async Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var results = new ResultWriter(given);
        TagFilter? where = given.Filter();
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        List<Track> tracks = await catalog.ListWhereAsync(where, cancellation).ToListAsync(cancellation);
        results.Begin(Field.Whole((Track?)null));
        results.WriteAll(tracks.Select(Field.Whole));
        if (tracks.Count == 0)
        {
            Messages.Say(where is null ? $"{catalog.Location}: the catalogue has no tracks; add some with 'afp ingest'" : $"no track has {where}");
        }
        else if (results.IsForPeople)
        {
            Terminal.Print(TableOf(tracks));
        }
    }

    private static TextTable TableOf(List<Track> tracks)
    {
        bool hasTags = tracks.Exists(track => track.Tags.Count > 0);
        string[] IfTagged(string cell) => hasTags ? [cell] : [];
        string[] Row(Track track) => [track.Id, track.Title, track.Artist ?? "", track.Path, .. IfTagged(Terminal.Tags(track)), Terminal.Clock(track.Duration)];

        string[] headers = ["Id", "Title", "Artist", "Path", .. IfTagged("Tags"), "Length"];
        return new TextTable(headers, headers.Length - 1, tracks.ConvertAll(Row));
    }
}
