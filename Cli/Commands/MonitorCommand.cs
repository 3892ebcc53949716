using System.CommandLine;
using Afp.Audio;
using Afp.Cli.Output;

namespace Afp.Cli.Commands;

internal static class MonitorCommand
{
    public static Command Create()
    {
        Argument<string> path = Options.Path("PATH", "A recording of any length; - for a live stream on standard input.");
        var events = new Option<bool>("--events") { Description = "Also print a line, with no end, as soon as an occurrence begins." };
        var labels = new Option<bool>("--labels") { Description = "Print Audacity labels." };
        Option<string?> raw = Options.Choice("--raw", "The input is bare samples of this kind.", RawPcmFormat.Encodings.Keys);
        Option<double?> rate = Options.Whole("--rate", "Their sample rate. Default: 16000.", AudioLimits.LowestSampleRate, AudioLimits.HighestSampleRate);
        Option<double?> channels = Options.Whole("--channels", "Their channels. Default: 1.", 1, AudioLimits.MostChannels);
        Command command = new Command("monitor", "Report every occurrence of a track, with its start and end.") { path, events, raw, rate, channels }
            .With([.. MatchingOptions.All, .. ResultWriter.Options, labels]);
        command.SetAction(async (given, cancellation) =>
        {
            var results = new ResultWriter(given);
            if (given.GetValue(labels) && !results.IsForPeople)
            {
                throw new InvalidDataException("choose one of --json, --csv and --labels");
            }

            var options = new MonitorOptions
            {
                Events = given.GetValue(events),
                RawEncoding = given.GetValue(raw) ?? ((given.GetValue(rate) ?? given.GetValue(channels)) is null ? null : throw new InvalidDataException("--rate and --channels need --raw, such as --raw s16le")),
                RawSampleRate = (int?)given.GetValue(rate) ?? 16000,
                RawChannels = (int?)given.GetValue(channels) ?? 1,
            };
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            using var recognizer = new Recognizer(catalog, given.RecognizerOptions());
            int lines = 0;
            await foreach (Occurrence occurrence in recognizer.MonitorAsync(given.GetRequiredValue(path), options, cancellation))
            {
                results.Write(Fields(occurrence));
                Print(occurrence, results, given.GetValue(labels), isFirst: lines++ == 0);
            }

            results.Begin(Fields(null));
            if (lines == 0)
            {
                Terminal.Say("no catalogued track was heard");
            }

            return lines == 0 ? ExitCode.NoMatch : ExitCode.Done;
        });
        return command;
    }

    private static Field[] Fields(Occurrence? occurrence) => [("start", occurrence?.Start.TotalSeconds), ("end", occurrence?.End?.TotalSeconds), .. Field.Of(occurrence?.Match)];

    // Fixed widths, because each line must appear when it is known.
    private static string Line(string start, string end, string[] details, string track) => $"{start,10} {end,10} {details[0],10} {details[1],11} {details[2],6} {details[3],6}  {track}";

    private static void Print(Occurrence occurrence, ResultWriter results, bool asLabel, bool isFirst)
    {
        string name = Terminal.Plain(Terminal.Name(occurrence.Match.Track));
        if (asLabel)
        {
            Console.Out.WriteLine($"{occurrence.Start.TotalSeconds:0.000000}\t{(occurrence.End ?? occurrence.Start).TotalSeconds:0.000000}\t{name}");
        }
        else if (results.IsForPeople)
        {
            Console.Out.Write(isFirst ? Line("Start", "End", ["At", "Confidence", "Tempo", "Pitch"], "Track") + Environment.NewLine : "");
            Console.Out.WriteLine(Line(Terminal.Clock(occurrence.Start), occurrence.End is { } end ? Terminal.Clock(end) : "playing", Terminal.Details(occurrence.Match), name));
        }
    }
}
