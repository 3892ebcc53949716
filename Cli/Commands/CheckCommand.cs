namespace Afp.Cli.Commands;

internal static class CheckCommand
{
    private static readonly Option<bool> Repair = OptionKinds.Flag("--repair", "Rebuild a damaged index from the stored peaks, and clear what interrupted runs left.");

    public static Command Create() =>
        new Command("check", "Verify that the catalogue is whole.")
            .With(Repair, Options.Catalog)
            .Reporting(RunAsync);

    private static async Task RunAsync(ParseResult given, ResultWriter results, CancellationToken cancellation)
    {
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        await catalog.SayWarningsAsync(cancellation);
        CheckResult found = await catalog.CheckAsync(given.GetValue(Repair), cancellation);

        results.Write(("whole", found.IsWhole), ("tracks", found.Tracks), ("problems", found.Problems), ("unusedBlobs", found.UnusedBlobs), ("repaired", found.Repaired));
        foreach (string problem in found.Problems)
        {
            Messages.Say($"{catalog.Location}: {problem}");
        }

        results.Show(Verdict(found));

        results.Note(found.IsWhole ? ExitCode.Done : ExitCode.Failed);
    }

    private static string Verdict(CheckResult found)
    {
        if (!found.IsWhole)
        {
            return "The catalogue is damaged; run 'afp check --repair'.";
        }

        string repaired = found.Problems.Count > 0 ? "Repaired. " : "";
        string verdict = $"{repaired}The catalogue is whole: {Wording.Count(found.Tracks, "track")}.";
        if (found.UnusedBlobs == 0)
        {
            return verdict;
        }

        string unused = Wording.Count(found.UnusedBlobs, "unused value");
        return found.Repaired ? $"{verdict} Cleared {unused}." : $"{verdict} --repair would clear {unused}.";
    }
}
