using Afp.Denoiser.Restoration;

namespace Afp.Cli.Commands;

internal static class DenoiseCommand
{
    private static readonly Argument<string> Input = OptionKinds.Path("IN", "The recording; - for standard input.");
    private static readonly Argument<string> Output = OptionKinds.Path("OUT", "The .wav, .flac or .mp3 file to write.");
    private static readonly Option<string?> Method = OptionKinds.Choice(
        "--method",
        $"Default: {Methods.Default}. diffusion is very slow, and worse than wiener on a solo instrument's crackle, on changing noise and on clean music. "
            + "mel2mel is for a poor room and microphone, and worse than wiener on noise alone and on clean music.",
        Methods.All);

    private static readonly Option<string?> Form = OptionKinds.Text("--form", "NAME", "subtract: magnitude or power. wiener: smoothed, average or instant. lms: normalised or plain.");
    private static readonly Option<double?> Strength = OptionKinds.Number("--strength", "Scales the reduction: 0 is none. diffusion: divides the guidance. Default: 1.", 0, 4);
    private static readonly Option<string?> Noise = OptionKinds.Text("--noise", "FILE", "A recording of the noise alone; diffusion: or a folder of them. Default: the noise is estimated.");
    private static readonly Option<string?> Stretch = OptionKinds.Text("--noise-at", "FROM-TO", "Seconds of the input that hold only noise, such as 0-1.5.");
    private static readonly Option<string?> Reference = OptionKinds.Text("--reference", "FILE", "The noise, recorded at the same time: for lms and the instant wiener.");
    private static readonly Option<double?> Over = OptionKinds.Number("--over-subtraction", "subtract, wiener: multiplies the noise estimate.", 0, 20);
    private static readonly Option<double?> Floor = OptionKinds.Number("--floor-db", "subtract, wiener: the lowest gain. Default: -26.", -200, 0);
    private static readonly Option<double?> Frame = OptionKinds.Number("--frame-ms", "subtract, wiener, expander: the frame length. Default: 64.", 8, 1100);
    private static readonly Option<int?> Taps = OptionKinds.Whole("--taps", "lms: the filter's length. Default: 8 ms of samples.", 1, 16384);
    private static readonly Option<double?> Step = OptionKinds.Number("--step", "lms: how fast the filter adapts.", 1e-9, 2);
    private static readonly Option<double?> Threshold = OptionKinds.Number("--threshold-db", "Expanders: the threshold above the noise.", -40, 60);
    private static readonly Option<double?> Ratio = OptionKinds.Number("--ratio", "Expanders: the slope under the threshold.", 1, 20);
    private static readonly Option<double?> Knee = OptionKinds.Number("--knee-db", "Expanders: the width of the knee.", 0, 48);
    private static readonly Option<double?> Attack = OptionKinds.Number("--attack-ms", "Expanders: how quickly a band is turned down.", 1, 5000);
    private static readonly Option<double?> Release = OptionKinds.Number("--release-ms", "Expanders: how quickly it comes back.", 1, 5000);
    private static readonly Option<double?> Makeup = OptionKinds.Number("--makeup-db", "Expanders: a gain for everything.", -24, 24);
    private static readonly Option<string?> Stereo = OptionKinds.Choice("--stereo", "Expanders: one gain for all channels, or one each. Default: linked.", ["linked", "independent"]);
    private static readonly Option<long?> Seed = new("--seed") { Description = "mel2mel, diffusion: the same seed gives the same result. Default: 1.", HelpName = "N" };

    public static Command Create() =>
        new Command("denoise", "Write a cleaner copy of a recording, for listening.")
            .With(Input, Output, Method, Form, Strength, Noise, Stretch, Reference, Over, Floor, Frame, Taps, Step)
            .With(Threshold, Ratio, Knee, Attack, Release, Makeup, Stereo)
            .With(VocoderOptions.Vocoder, VocoderOptions.Model, Seed, MatchingOptions.Model, MatchingOptions.Device)
            .Running(RunAsync);

    private static Task RunAsync(ParseResult given, CancellationToken cancellation)
    {
        RestorationOptions options = Read(given);
        RefuseOptionsOfOtherMethods(given, options);
        options = options.WithVocoder(given);
        string? noisePath = given.GetValue(Reference) ?? given.GetValue(Noise);
        var job = new FileRestoration(given.GetRequiredValue(Input), given.GetRequiredValue(Output), noisePath, ParseStretch(given.GetValue(Stretch)));
        return ProgressBar.ByShareAsync("Cleaning", isSlow: options.IsGenerative, progress =>
        {
            (job with { Progress = progress.Report }).Run(options, Messages.Logger, cancellation);
            return Task.FromResult(true);
        });
    }

    private static RestorationOptions Read(ParseResult given) => new(given.GetValue(Method) ?? Methods.Default)
    {
        Form = given.GetValue(Form),
        Strength = given.GetValue(Strength) ?? 1,
        OverSubtraction = given.GetValue(Over),
        FloorDb = given.GetValue(Floor),
        FrameSeconds = (given.GetValue(Frame) / 1000) ?? new RestorationOptions().FrameSeconds,
        Taps = given.GetValue(Taps),
        Step = given.GetValue(Step),
        Expander = new(given.GetValue(Threshold), given.GetValue(Ratio), given.GetValue(Knee), given.GetValue(Attack), given.GetValue(Release), given.GetValue(Makeup)),
        LinkChannels = given.GetValue(Stereo) != "independent",
        ModelPath = given.GetValue(MatchingOptions.Model),
        Seed = given.GetValue(Seed) ?? 1,
        Device = given.ComputeDevice(),
    };

    private static void RefuseOptionsOfOtherMethods(ParseResult given, RestorationOptions options)
    {
        bool filters = options.Method is Methods.Subtract or Methods.Wiener;
        bool takesNoise = filters || options.Method is Methods.Expander or Methods.Diffusion;
        (bool Applies, Option[] Options)[] groups =
        [
            (options.NeedsReference, [Reference]),
            (takesNoise && !options.NeedsReference, [Noise, Stretch]),
            (filters, [Over, Floor]),
            (filters || options.Method == Methods.Expander, [Frame]),
            (options.Method == Methods.Lms, [Taps, Step]),
            (options.Method is Methods.Expander or Methods.LearnedExpander, [Threshold, Ratio, Knee, Attack, Release, Makeup, Stereo]),
            (Methods.WithModels.Contains(options.Method), [MatchingOptions.Model]),
            (options.Method == Methods.Mel2Mel, [VocoderOptions.Vocoder, VocoderOptions.Model]),
            (options.IsGenerative, [Seed]),
            (!options.IsGenerative, [Form]),
        ];
        if (groups.Where(group => !group.Applies).SelectMany(group => group.Options).FirstOrDefault(option => given.GetResult(option) is not null) is { } stray)
        {
            throw new UsageException($"{stray.Name} does not apply to --method {options.Method}{(options.Form is null ? "" : $" --form {options.Form}")}; see 'afp denoise --help'");
        }
    }

    private static (double From, double To)? ParseStretch(string? text)
    {
        const double LatestSeconds = 1e7;
        if (text is null)
        {
            return null;
        }

        if (text.Split('-') is [var first, var second]
            && double.TryParse(first, CultureInfo.InvariantCulture, out double from)
            && double.TryParse(second, CultureInfo.InvariantCulture, out double to)
            && from < to && to < LatestSeconds)
        {
            return (from, to);
        }

        throw new UsageException($"--noise-at must be two times in seconds, such as 0-1.5, not '{text}'");
    }
}
