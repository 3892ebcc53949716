using System.CommandLine;
using Afp.Cli.Output;

namespace Afp.Cli.Commands;

internal static class CheckCommand
{
    public static Command Create()
    {
        var repair = new Option<bool>("--repair") { Description = "Rebuild damaged postings from the stored peaks, and clear what interrupted runs left." };
        Command command = new Command("check", "Verify that the catalogue is whole.") { repair, Options.Catalog }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            await IngestCommand.SayWarningsAsync(catalog, cancellation);
            CheckResult found = await catalog.CheckAsync(given.GetValue(repair), cancellation);
            results.Write(("whole", found.IsWhole), ("tracks", found.Tracks), ("problems", found.Problems), ("unusedBlobs", found.UnusedBlobs), ("repaired", found.Repaired));
            foreach (string problem in found.Problems)
            {
                Terminal.Say($"{catalog.Location}: {problem}");
            }

            if (results.IsForPeople)
            {
                string unused = Terminal.Count(found.UnusedBlobs, "unused value");
                Terminal.Print(!found.IsWhole ? "The catalogue is damaged; run 'afp check --repair'."
                    : $"{(found.Problems.Count > 0 ? "Repaired. " : "")}The catalogue is whole: {Terminal.Count(found.Tracks, "track")}."
                    + (found.UnusedBlobs == 0 ? "" : found.Repaired ? $" Cleared {unused}." : $" --repair would clear {unused}."));
            }

            return found.IsWhole ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }
}
