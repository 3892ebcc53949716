namespace Afp.Cli.Output;

/// <summary>Writes occurrences as they come, in whichever form was asked for.</summary>
internal sealed class PlayWriter
{
    private static readonly Option<bool> Labels = OptionKinds.Flag("--labels", "Print Audacity labels.");
    private static readonly Option<bool> Cue = OptionKinds.Flag("--cue", "Print a cue sheet at the end: the track list of a DJ's set.");

    private readonly ResultWriter _results;
    private readonly string[] _inputs;
    private readonly bool _asLabels;
    private readonly List<Occurrence>? _forSheet;
    private bool _hasHeader;

    public PlayWriter(ParseResult given, ResultWriter results, string[] inputs)
    {
        _results = results;
        _inputs = inputs;
        _asLabels = given.GetValue(Labels);
        _forSheet = given.GetValue(Cue) ? [] : null;
        bool[] forms = [!_results.IsForPeople, _asLabels, _forSheet is not null];
        if (forms.Count(isChosen => isChosen) > 1)
        {
            throw new UsageException("choose one of --json, --csv, --labels and --cue");
        }

        if (inputs.Length > 1 && (_asLabels || _forSheet is not null))
        {
            throw new UsageException("--labels and --cue describe one recording, so they take one input");
        }
    }

    public static Option[] Options => [Labels, Cue];

    public void Write(Occurrence occurrence)
    {
        if (_forSheet is not null)
        {
            _forSheet.Add(occurrence);
        }
        else if (_asLabels)
        {
            PrintLabel(occurrence);
        }
        else if (_results.IsForPeople)
        {
            PrintRow(occurrence);
        }

        _results.Write(Field.Of(occurrence));
    }

    public void Finish()
    {
        if (_forSheet is [_, ..])
        {
            string name = _inputs[0] == AudioFiles.StandardInput ? "recording.wav" : Path.GetFileName(Disk.ShownName(_inputs[0]));
            Console.Out.Write(string.Join('\n', TrackList.ToCueSheet(_forSheet, name).Split('\n').Select(Terminal.SafeIfShown)));
        }
    }

    private static void PrintLabel(Occurrence occurrence)
    {
        TimeSpan end = occurrence.End ?? occurrence.Start;
        string name = Messages.Plain(Wording.Name(occurrence.Match.Track));
        Console.Out.WriteLine($"{occurrence.Start.TotalSeconds:0.000000}\t{end.TotalSeconds:0.000000}\t{name}");
    }

    private static string TimeText(TimeSpan position, DateTimeOffset? time) => time is null ? Wording.Clock(position) : $"{time:HH:mm:ss}Z";

    // Fixed widths, because each line must appear when it is known.
    private static void PrintLine(string start, string end, string[] details, string track) =>
        Terminal.Print($"{start,10} {end,10} {details[0],10} {details[1],11} {details[2],6} {details[3],6}  {track}");

    private void PrintRow(Occurrence occurrence)
    {
        if (!_hasHeader)
        {
            PrintLine("Start", "End", ["At", "Confidence", "Tempo", "Pitch"], "Track");
            _hasHeader = true;
        }

        string end = occurrence.End is { } position ? TimeText(position, occurrence.EndTime) : "playing";
        string source = _inputs.Length > 1 ? $"  on {occurrence.Source}" : "";
        PrintLine(TimeText(occurrence.Start, occurrence.StartTime), end, Terminal.Details(occurrence.Match), Wording.Name(occurrence.Match.Track) + source);
    }
}
