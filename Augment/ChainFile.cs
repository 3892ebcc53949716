using System.Text.Json;
using Afp.Augment.Steps;

namespace Afp.Augment;

/// <summary>Reads a user's chain: <c>{"name": "…", "steps": [{"type": "noise", "snrDb": [0, 5]}, …]}</c>.</summary>
internal static class ChainFile
{
    private const int LargestBytes = 1 << 20;
    private const int MostSteps = 100;

    private static readonly Dictionary<string, Func<Fields, IDegradation>> Types = new()
    {
        ["high-pass"] = step => new HighPass(step.Range("cutoffHz", 0, 400_000)),
        ["low-pass"] = step => new LowPass(step.Range("cutoffHz", 1, 400_000)),
        ["room"] = _ => new Response(SoundKind.Room),
        ["loudspeaker"] = _ => new Response(SoundKind.Loudspeaker),
        ["microphone"] = _ => new Response(SoundKind.Microphone),
        ["small-speaker"] = step => new SmallSpeaker(step.Range("cutoffHz", 20, 4000, (200, 700)), step.Range("drive", 0, 10, (0.05, 0.5))),
        ["noise"] = step => new BackgroundNoise(step.Range("snrDb", -60, 120)),
        ["talker"] = step => new Talker(step.Range("snrDb", -60, 120)),
        ["babble"] = step => new Babble(step.Range("snrDb", -60, 120), step.Range("talkers", 1, 100, (3, 10))),
        ["hiss"] = step => new TapeHiss(step.Range("snrDb", -60, 120)),
        ["crackle"] = step => new RecordCrackle(step.Range("snrDb", -60, 120), step.Range("clicksPerSecond", 0, 4000, (30, 300))),
        ["equaliser"] = step => new Equaliser(step.Range("gainDb", -60, 60, (-15, 15))),
        ["gain"] = step => new Gain(step.Range("gainDb", -100, 60)),
        ["clip"] = step => new Clipping(step.Range("share", 0, 1)),
        ["automatic-gain"] = step => new AutomaticGain(step.Range("strength", 0, 1, (0.3, 0.9)), step.Range("releaseSeconds", 0.01, 60, (0.2, 2))),
        ["codec"] = step => new CodecDamage(step.Range("bandSnrDb", 0, 60, (8, 20)), step.Range("bandwidthHz", 500, 400_000, (4000, 8000))),
        ["speed"] = step => new SpeedChange(step.Stretch()),
        ["tempo"] = step => new TempoChange(step.Stretch()),
        ["pitch"] = step => new PitchChange(step.Range("semitones", -12, 12)),
    };

    public static Chain Read(string path)
    {
        try
        {
            return new FileInfo(path).Length > LargestBytes
                ? throw new InvalidDataException("a chain file may be at most 1 MB")
                : Parse(File.ReadAllText(path), Path.GetFileNameWithoutExtension(path));
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new InvalidDataException(AudioException.From(path, failure).Message, failure);
        }
    }

    public static Chain Parse(string json, string defaultName)
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json, new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip });
            JsonElement steps = document.RootElement;
            if (steps.ValueKind == JsonValueKind.Object)
            {
                defaultName = steps.TryGetProperty("name", out JsonElement name) ? name.ToString() : defaultName;
                steps.TryGetProperty("steps", out steps);
            }

            if (steps.ValueKind != JsonValueKind.Array || steps.GetArrayLength() is 0 or > MostSteps)
            {
                throw new InvalidDataException($"a chain needs \"steps\": a list of 1 to {MostSteps} steps");
            }

            var stretch = new List<Interval>();
            IDegradation[] parsed = [.. steps.EnumerateArray().Select((step, index) => ParseStep(new Fields(step, index + 1, stretch)))];
            return stretch.Aggregate(1.0, (all, range) => all * range.Low) >= 0.5 && stretch.Aggregate(1.0, (all, range) => all * range.High) <= 2
                ? new Chain(defaultName, parsed)
                : throw new InvalidDataException("the speed and tempo steps together must stay within 0.5 to 2");
        }
        catch (Exception failure) when (failure is JsonException or ArgumentException or InvalidOperationException)
        {
            throw new InvalidDataException($"not valid JSON{(failure is JsonException { LineNumber: { } line } ? $" at line {line + 1}" : "")}", failure);
        }
    }

    private static IDegradation ParseStep(Fields fields)
    {
        string? type = fields.Take("type")?.ToString();
        if (type is null || !Types.TryGetValue(type, out Func<Fields, IDegradation>? make))
        {
            throw fields.Error($"{(type is null ? "no \"type\"" : $"unknown type '{type}'")}; choose {string.Join(", ", Types.Keys)}");
        }

        IDegradation step = make(fields);
        Interval probability = fields.Range("probability", 0, 1, 1);
        fields.RefuseUnread();
        return probability.Low != probability.High ? throw fields.Error("\"probability\" must be one number")
            : probability.Low < 1 ? new Sometimes(probability.Low, step) : step;
    }

    private sealed class Fields(JsonElement step, int number, List<Interval> stretch)
    {
        private readonly HashSet<string> _read = [];

        public InvalidDataException Error(string cause) => new($"step {number}: {cause.ReplaceLineEndings(" ")}");

        public JsonElement? Take(string name)
        {
            _read.Add(name);
            return step.ValueKind == JsonValueKind.Object && step.TryGetProperty(name, out JsonElement value) ? value : null;
        }

        public Interval Stretch()
        {
            stretch.Add(Range("factor", 0.5, 2));
            return stretch[^1];
        }

        public Interval Range(string name, double least, double most, Interval? usual = null)
        {
            if (Take(name) is not { } value)
            {
                return usual ?? throw Error($"\"{name}\" is missing");
            }

            JsonElement[] ends = value.ValueKind == JsonValueKind.Array ? [.. value.EnumerateArray()] : [value, value];
            return ends is [{ ValueKind: JsonValueKind.Number } low, { ValueKind: JsonValueKind.Number } high]
                && least <= low.GetDouble() && low.GetDouble() <= high.GetDouble() && high.GetDouble() <= most
                ? new Interval(low.GetDouble(), high.GetDouble())
                : throw Error($"\"{name}\" must be a number or [low, high], from {least} to {most}");
        }

        public void RefuseUnread()
        {
            if (step.EnumerateObject().Select(field => field.Name).FirstOrDefault(name => !_read.Contains(name)) is { } unknown)
            {
                throw Error($"unknown field \"{unknown}\"");
            }
        }
    }
}
