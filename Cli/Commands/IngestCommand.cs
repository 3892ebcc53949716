using System.CommandLine;
using Afp.Audio;
using Afp.Cli.Output;

namespace Afp.Cli.Commands;

internal static class IngestCommand
{
    public static Command Create()
    {
        Argument<string[]> paths = Options.Paths("PATH", "Audio or video files, folders (searched recursively), and .m3u or .txt lists.");
        Command command = new Command("ingest", "Add reference tracks to the catalogue.") { paths, Options.Catalog, Options.Threads }.With(ResultWriter.Options);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            await SayWarningsAsync(catalog, cancellation);
            using var recognizer = new Recognizer(catalog, new() { Threads = given.ThreadCount() });
            List<InputFile> files = [.. AudioFiles.Expand(given.GetRequiredValue(paths))];
            (int added, int known, int failed, TimeSpan length) = (0, 0, 0, TimeSpan.Zero);
            try
            {
                return await ProgressBar.RunAsync("Ingesting", files.Count, async advance =>
                {
                    await foreach (IngestResult result in recognizer.IngestFilesAsync(files, cancellation))
                    {
                        (added, known, failed) = result.Track is null ? (added, known, failed + 1) : result.IsNew ? (added + 1, known, failed) : (added, known + 1, failed);
                        length += result.IsNew ? result.Track!.Duration : TimeSpan.Zero;
                        Report(result, results);
                        advance();
                    }

                    return failed > 0 ? ExitCode.Failed : ExitCode.Done;
                }, streamsResults: !results.IsForPeople);
            }
            finally
            {
                if (results.IsForPeople && added + known > 0)
                {
                    Terminal.Print($"Added {Terminal.Count(added, "track")} ({Terminal.Clock(length)}) to {catalog.Location}"
                        + (known > 0 ? $"; {known:N0} already there" : "") + (failed > 0 ? $"; {failed:N0} failed" : ""));
                }
            }
        });
        return command;
    }

    public static async Task SayWarningsAsync(Catalog catalog, CancellationToken cancellation)
    {
        foreach (string warning in await catalog.GetWarningsAsync(cancellation))
        {
            Terminal.Say($"warning: {warning}");
        }
    }

    private static void Report(IngestResult result, ResultWriter results)
    {
        results.Write([("file", result.Path), ("status", result.Track is null ? "failed" : result.IsNew ? "added" : "present"), .. Field.Of(result.Track), ("error", result.Error)]);
        if (result.Error is not null)
        {
            Terminal.Say(result.Error);
        }
    }
}
