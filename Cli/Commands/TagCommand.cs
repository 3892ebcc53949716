using Afp.Recognition.Keeping;

namespace Afp.Cli.Commands;

internal static class TagCommand
{
    private static readonly Argument<string[]> Targets = OptionKinds.OptionalPaths(
        "ID|PATH", "Track ids, the audio files that were ingested, or folders of them. With none, all that --where lets through.");
    private static readonly Option<string[]> Set = TagOptions.Assignments("--set", "Set a tag, or the title or artist. Repeat it for more.");
    private static readonly Option<string[]> Unset = new("--unset") { Description = "Take a tag away. Repeat it for more.", HelpName = "NAME", Arity = ArgumentArity.OneOrMore };

    public static Command Create() =>
        new Command("tag", "Change tracks' tags in the catalogue, or show them. The files stay as they are.")
            .With(Targets, Set, Unset, TagOptions.Where, Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        TagSet changes = ReadChanges(given);
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        Selection found = await new TrackSelector(catalog).FindAllAsync(given.GetValue(Targets) ?? [], given.Filter(), cancellation);
        found.Complaints.ForEach(results.Fail);

        IEnumerable<string> ids = found.Tracks.Concat(found.Copies.Select(copy => copy.Track)).Select(track => track.Id);
        results.Begin(Field.Whole((Track?)null));
        foreach (Track track in await catalog.TagAsync(ids, changes, cancellation))
        {
            results.Write(Field.Whole(track));
            results.Show($"{track.Id} {Wording.Name(track)}  {Wording.Tags(track)}".TrimEnd());
        }
    }

    private static TagSet ReadChanges(ParseResult given)
    {
        TagSet set = given.Tags(Set);
        TagSet unset = TagSets.Given((given.GetValue(Unset) ?? []).Select(name => KeyValuePair.Create(name, "")));
        if (set.Keys.FirstOrDefault(unset.ContainsKey) is { } both)
        {
            throw new UsageException($"the tag '{both}' cannot be both set and unset");
        }

        return set.SetItems(unset);
    }
}
