using Afp.Denoiser.Restoration;
using Afp.Evaluation.FrontEnds;

namespace Afp.Cli;

/// <summary>The options of every command that matches recordings.</summary>
internal static class MatchingOptions
{
    public static Option<bool> NoDenoise { get; } = new("--no-denoise") { Description = "Never use the U-Net denoiser." };

    public static Option<string?> Model { get; } = OptionKinds.Text("--model", "FILE", "A model made with afp-train, in place of the shipped one.");

    public static Option<string?> Device { get; } = OptionKinds.Choice("--device", "Where the network runs. Default: auto.", ["auto", "cpu", "cuda"]);

    public static Option<string?> FrontEnd { get; } = OptionKinds.Choice(
        "--front-end", "What cleans each query; any other turns the detector off. Default: detector, also called unet.", [.. FrontEndList.Names]);

    public static Option<string?> Effort { get; } = OptionKinds.Choice(
        "--effort", "quick: the cheapest stages only. deep: everything, at any size of catalogue. Default: normal.", ["quick", "normal", "deep"]);

    public static Option<double?> MinConfidence { get; } = OptionKinds.Number(
        "--min-confidence", "Report only what is at least this likely, from 0 to 1. Default: a level at which hardly any answer is false.", 0, 1);

    public static Option[] All => [Options.Catalog, Effort, MinConfidence, NoDenoise, Model, Device, FrontEnd];

    public static ComputeDevice ComputeDevice(this ParseResult given) =>
        given.GetValue(Device) switch { "cpu" => Afp.ComputeDevice.Cpu, "cuda" => Afp.ComputeDevice.Cuda, _ => Afp.ComputeDevice.Auto };

    public static RecognizerOptions RecognizerOptions(this ParseResult given)
    {
        string frontEnd = given.GetValue(FrontEnd) ?? Methods.UNet;
        bool denoise = !given.GetValue(NoDenoise) && frontEnd is Methods.UNet or UNetFrontEnd.Detector;
        if (!denoise && given.GetValue(Model) is not null)
        {
            throw new UsageException("--model cannot be used with the denoiser turned off");
        }

        return new RecognizerOptions
        {
            Effort = Enum.Parse<Effort>(given.GetValue(Effort) ?? "normal", ignoreCase: true),
            MinConfidence = given.GetValue(MinConfidence),
            Where = given.Filter(),
            Denoise = denoise,
            FrontEnd = Methods.FrontEnds.Contains(frontEnd) ? frontEnd : null,
            ModelPath = given.GetValue(Model),
            Device = given.ComputeDevice(),
            Threads = given.ThreadCount(),
            Logger = Messages.Logger,
        };
    }
}
