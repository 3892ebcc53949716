using System.CommandLine;
using Afp.Audio;
using Afp.Cli.Output;
using Afp.Recognition.Output;

namespace Afp.Cli.Commands;

internal static class MonitorCommand
{
    private static readonly Argument<string> Input = OptionKinds.Path("PATH", "A recording of any length; - for a live stream on standard input.");
    private static readonly Option<bool> Events = OptionKinds.Flag("--events", "Also print a line, with no end, as soon as an occurrence begins.");
    private static readonly Option<bool> Labels = OptionKinds.Flag("--labels", "Print Audacity labels.");
    private static readonly Option<string?> Raw = OptionKinds.Choice("--raw", "The input is bare samples of this kind.", RawPcmFormat.Encodings.Keys);
    private static readonly Option<int?> Rate = OptionKinds.Whole("--rate", "Their sample rate. Default: 16000.", AudioLimits.LowestSampleRate, AudioLimits.HighestSampleRate);
    private static readonly Option<int?> Channels = OptionKinds.Whole("--channels", "Their channels. Default: 1.", 1, AudioLimits.MostChannels);

    public static Command Create()
    {
        var command = new Command("monitor", "Report every occurrence of a track, with its start and end.") { Input, Events, Raw, Rate, Channels, TagOptions.Where };
        command.With(PartOptions.All).With(MatchingOptions.All).With(ResultWriter.Options).With(Labels).SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult given, CancellationToken cancellation)
    {
        var results = new ResultWriter(given);
        bool asLabels = given.GetValue(Labels);
        if (asLabels && !results.IsForPeople)
        {
            throw new UsageException("choose one of --json, --csv and --labels");
        }

        MonitorOptions options = ReadOptions(given);
        await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
        using var recognizer = new Recognizer(catalog, given.RecognizerOptions());
        bool heardAny = false;
        await foreach (Occurrence occurrence in recognizer.MonitorAsync(given.GetRequiredValue(Input), options, cancellation))
        {
            results.Write(Field.Of(occurrence));
            if (asLabels)
            {
                PrintLabel(occurrence);
            }
            else if (results.IsForPeople)
            {
                PrintRow(occurrence, withHeader: !heardAny);
            }

            heardAny = true;
        }

        if (heardAny)
        {
            return ExitCode.Done;
        }

        results.Begin(Field.Of((Occurrence?)null));
        Messages.Say("no catalogued track was heard");
        return ExitCode.NoMatch;
    }

    private static MonitorOptions ReadOptions(ParseResult given)
    {
        bool describesSamples = given.GetValue(Rate) is not null || given.GetValue(Channels) is not null;
        if (describesSamples && given.GetValue(Raw) is null)
        {
            throw new UsageException("--rate and --channels need --raw, such as --raw s16le");
        }

        var usual = new MonitorOptions();
        return new MonitorOptions
        {
            Part = given.Part(),
            Events = given.GetValue(Events),
            RawEncoding = given.GetValue(Raw),
            RawSampleRate = given.GetValue(Rate) ?? usual.RawSampleRate,
            RawChannels = given.GetValue(Channels) ?? usual.RawChannels,
        };
    }

    private static void PrintLabel(Occurrence occurrence)
    {
        TimeSpan end = occurrence.End ?? occurrence.Start;
        string name = Messages.Plain(Terminal.Name(occurrence.Match.Track));
        Console.Out.WriteLine($"{occurrence.Start.TotalSeconds:0.000000}\t{end.TotalSeconds:0.000000}\t{name}");
    }

    private static void PrintRow(Occurrence occurrence, bool withHeader)
    {
        if (withHeader)
        {
            PrintLine("Start", "End", ["At", "Confidence", "Tempo", "Pitch"], "Track");
        }

        string end = occurrence.End is { } time ? Terminal.Clock(time) : "playing";
        PrintLine(Terminal.Clock(occurrence.Start), end, Terminal.Details(occurrence.Match), Terminal.Name(occurrence.Match.Track));
    }

    // Fixed widths, because each line must appear when it is known.
    private static void PrintLine(string start, string end, string[] details, string track) =>
        Terminal.Print($"{start,10} {end,10} {details[0],10} {details[1],11} {details[2],6} {details[3],6}  {track}");
}
