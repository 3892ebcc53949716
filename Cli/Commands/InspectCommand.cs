using System.CommandLine;
using Afp.Audio;
using Afp.Cli.Output;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Reports;
using Afp.Restoration;

namespace Afp.Cli.Commands;

internal static class InspectCommand
{
    public static Command Create()
    {
        Argument<string> file = Options.Path("FILE", "A recording.");
        var png = new Option<string>("--png") { Description = "The picture to write.", HelpName = "OUT", Required = true };
        Option<double?> start = Options.Number("--start", "Where the twelve seconds that are drawn begin. Default: 0.", 0, AudioLimits.LongestTrack.TotalSeconds);
        var command = new Command("inspect", "Draw a recording's CQT, denoised CQT and peaks; with --catalog, also why it matched.")
        {
            file, png, start, Options.Catalog, MatchingOptions.NoDenoise, MatchingOptions.Model, MatchingOptions.Device,
        };
        command.SetAction(async (given, cancellation) =>
        {
            (string path, string output, RecognizerOptions options) = (given.GetRequiredValue(file), given.GetRequiredValue(png), given.RecognizerOptions());
            bool matches = (given.GetValue(Options.Catalog) ?? Environment.GetEnvironmentVariable(Storage.Stores.CatalogLocation.EnvironmentVariable)) is { Length: > 0 };
            await using Catalog? catalog = matches ? await given.OpenCatalogAsync(cancellation) : null;
            OutputFile.Check(output, path, options.ModelPath, catalog?.Location);
            using Recognizer? recognizer = catalog is null ? null : new Recognizer(catalog, options with { Notice = null });
            using UNetFrontEnd? denoiser = options.Denoise ? new UNetFrontEnd(options.ModelPath ?? Methods.UNet, options.ModelPath, options.Device, Terminal.Say) : null;
            (byte[] picture, Match? match) = await Inspector.DrawAsync(path, given.GetValue(start) ?? 0, denoiser, recognizer, cancellation);
            OutputFile.Write(output, picture);
            Terminal.Print($"Wrote {output}{(!matches ? "" : match is null ? ": no match" : $": {Terminal.Name(match.Track)} at {Terminal.Clock(match.Offset)}")}");
        });
        return command;
    }
}
