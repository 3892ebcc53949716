namespace Afp.Cli.Commands;

internal static class ListCommand
{
    public static Command Create() =>
        new Command("list", "List the catalogue's tracks.")
            .With(TagOptions.Where, Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        TagFilter? where = given.Filter();
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        List<Track> tracks = await catalog.ListAsync(where, cancellation).ToListAsync(cancellation);
        results.Begin(Field.Whole((Track?)null));
        results.WriteAll(tracks.Select(Field.Whole));
        if (tracks.Count == 0)
        {
            Messages.Say(where is null ? $"{catalog.Location}: the catalogue has no tracks; add some with 'afp ingest'" : $"no track has {where}");
        }
        else if (results.IsForPeople)
        {
            results.Show(TableOf(tracks));
        }
    }

    private static TextTable TableOf(List<Track> tracks)
    {
        static string[] Row(Track track) => [track.Id, track.Title, track.Artist ?? "", track.Path, Wording.Tags(track), Wording.Clock(track.Duration)];
        return new TextTable(["Id", "Title", "Artist", "Path", "Tags", "Length"], 5, tracks.ConvertAll(Row)).WithoutEmptyColumn("Tags");
    }
}
