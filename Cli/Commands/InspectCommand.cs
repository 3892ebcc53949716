using Afp.Denoiser.Restoration;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Reports;

namespace Afp.Cli.Commands;

internal static class InspectCommand
{
    private static readonly Argument<string> Input = OptionKinds.Path("FILE", "A recording.");
    private static readonly Option<string> Png = new("--png") { Description = "The picture to write.", HelpName = "OUT", Required = true };
    private static readonly Option<double?> Start = OptionKinds.Number("--start", "Where the twelve seconds that are drawn begin. Default: 0.", 0, AudioLimits.LongestTrack.TotalSeconds);

    public static Command Create() =>
        new Command("inspect", "Draw a recording's CQT, denoised CQT and peaks; with --catalog, also why it matched.")
            .With(Input, Png, Start, Options.Catalog, MatchingOptions.NoDenoise, MatchingOptions.Model, MatchingOptions.Device)
            .Running(RunAsync);

    private static async Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        string input = given.GetRequiredValue(Input);
        string output = given.GetRequiredValue(Png);
        RecognizerOptions options = given.RecognizerOptions();
        await using Catalog? catalog = given.NamesCatalog() ? await given.OpenCatalogAsync(cancellation) : null;
        OutputFile.Check(output, input, options.ModelPath, catalog?.Location);

        // Both load the model, and only one should speak of it.
        using Recognizer? recognizer = catalog is null ? null : new Recognizer(catalog, options with { Logger = null });
        using UNetFrontEnd? denoiser = options.Denoise ? new UNetFrontEnd(options.ModelPath ?? Methods.UNet, options.ModelPath, options.Device, Messages.Logger) : null;
        (byte[] picture, Match? match) = await Inspector.DrawAsync(input, given.GetValue(Start) ?? 0, denoiser, recognizer, cancellation);
        OutputFile.Write(output, picture);

        string answer = match is null ? "no match" : $"{Wording.Name(match.Track)} at {Wording.Clock(match.Offset)}";
        Terminal.Print(catalog is null ? $"Wrote {output}" : $"Wrote {output}: {answer}");
    }
}
