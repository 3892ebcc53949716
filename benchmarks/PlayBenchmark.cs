using System.Text.Json;
using Afp.Audio;
using Afp.Augment;
using Afp.Augment.Steps;
using Afp.Benchmarks.Support;
using Afp.Dsp;

namespace Afp.Benchmarks;

/// <summary>Whether <c>afp monitor</c> counts plays as a radio desk would: each repeat, the right version, and a damaged play once.</summary>
internal sealed class PlayBenchmark(Scratch scratch, SoundLibrary sounds, Queue<string> music)
{
    private const int Rate = Scratch.SampleRate;
    private const int ScenesOfEachKind = 20;

    private readonly Random _random = Seeds.Random(1, "plays");
    private readonly List<float> _show = [];
    private readonly List<Play> _plays = [];
    private int _references;

    private double Now => _show.Count / (double)Rate;

    public static async Task RunAsync(string afp, string data)
    {
        using var scratch = new Scratch();
        var benchmark = new PlayBenchmark(scratch, Scratch.Sounds(data), new(AudioFiles.Require(Path.Join(data, "music/known"))));
        List<Scene> scenes = benchmark.Record();
        float[] heard = benchmark.Broadcast();

        string catalog = scratch.NewCatalog();
        await Child.RunAsync(afp, "ingest", scratch.Path("references"), "--catalog", catalog);
        Child run = await Child.RunAsync(afp, "monitor", scratch.Wav("show.wav", [heard], benchmark.Now), "--json", "--catalog", catalog);
        Play[] found = [.. run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(PlayOf).OrderBy(play => play.Start)];
        foreach (IGrouping<string, Scene> kind in scenes.GroupBy(scene => scene.Kind))
        {
            Targets.AtLeast($"{kind.Key}: scenes with every play right, %", kind.Average(scene => scene.IsRightIn(found) ? 100 : 0), 90);
        }
    }

    private static Play PlayOf(string line)
    {
        JsonElement play = JsonElement.Parse(line);
        return new Play(play.GetProperty("title").GetString()!, play.GetProperty("start").GetDouble(), play.GetProperty("end").GetDouble());
    }

    private static float[] Cut(float[] samples, double fromSeconds, double seconds) => samples[(int)(fromSeconds * Rate)..(int)((fromSeconds + seconds) * Rate)];

    private static float[] AtLevel(float[] samples, double levelDb)
    {
        float gain = 0.05f * Level.FromDb(levelDb) / Level.Rms(samples);
        return Array.ConvertAll(samples, sample => gain * sample);
    }

    private static float[] Mix(float[] one, float[] other) => [.. one.Zip(other, (a, b) => a + b)];

    private List<Scene> Record()
    {
        (string Name, Action Stage)[] kinds =
        [
            ("a jingle five times", Repeats), ("versions by voice", Voices), ("versions by length", Lengths),
            ("versions by speed", Speeds), ("damage", Damage), ("two tracks at once", Layers),
        ];
        var scenes = new List<Scene>();
        foreach ((string name, Action stage) in kinds.SelectMany(kind => Enumerable.Repeat(kind, ScenesOfEachKind)))
        {
            (double start, int earlier) = (Now, _plays.Count);
            _show.AddRange(Link(_random.Between(4, 12)));
            stage();
            _show.AddRange(Link(4));
            scenes.Add(new Scene(name, start, Now, _plays[earlier..]));
        }

        return scenes;
    }

    private float[] Broadcast() => new Chain("radio", [new CodecDamage(20, 7000), new BackgroundNoise(20)]).Run([.. _show], Rate, sounds, _random).Samples;

    private void Repeats()
    {
        float[] jingle = Cut(NextMusic(), 5, _random.Between(2, 8));
        string name = Reference(jingle);
        double pauseSeconds = _random.Chance(0.5) ? 0 : _random.Between(0.5, 4);
        for (int turn = 0; turn < 5; turn++)
        {
            Air(name, jingle);
            _show.AddRange(pauseSeconds > 0 ? Link(pauseSeconds) : []);
        }
    }

    private void Voices()
    {
        float[] bed = AtLevel(Cut(NextMusic(), 0, 20), _random.Between(-12, 0));
        AirEach([.. Enumerable.Range(0, 3).Select(_ => Mix(bed, Talk(20)))]);
    }

    private void Lengths()
    {
        float[] whole = NextMusic();
        AirEach(Cut(whole, 0, 25), Cut(whole, 0, 15), [.. Cut(whole, 0, 6), .. Cut(whole, 19, 6)]);
    }

    private void Speeds()
    {
        float[] advert = Cut(NextMusic(), 0, 20);
        float[] Changed(IDegradation change) => new Chain("version", [change]).Run(advert, Rate, sounds, _random).Samples;
        AirEach(advert, Changed(new SpeedChange((1.02, 1.08))), Changed(new TempoChange((0.92, 0.98))));
    }

    // Sound is lost at one place, and held up at another.
    private void Damage()
    {
        float[] track = Cut(NextMusic(), 0, 28);
        double lostSeconds = _random.Between(0.1, 4);
        float[] silence = new float[(int)(_random.Between(0.1, 4) * Rate)];
        Air(Reference(track), [.. Cut(track, 0, 8), .. Cut(track, 8 + lostSeconds, 12 - lostSeconds), .. silence, .. Cut(track, 20, 8)]);
    }

    private void Layers()
    {
        float[] loud = Cut(NextMusic(), 0, 20);
        float[] soft = Cut(NextMusic(), 0, 20);
        _plays.Add(new Play(Reference(soft), Now, Now + 20));
        Air(Reference(loud), Mix(loud, AtLevel(soft, -3)));
    }

    private void AirEach(params float[][] versions)
    {
        foreach (float[] version in versions)
        {
            Air(Reference(version), version);
            _show.AddRange(Link(_random.Between(3, 8)));
        }
    }

    private void Air(string name, float[] samples)
    {
        double start = Now;
        _show.AddRange(samples);
        _plays.Add(new Play(name, start, Now));
    }

    private string Reference(float[] samples)
    {
        string name = $"{_references++}";
        scratch.Wav($"references/{name}.wav", [samples], samples.Length / (double)Rate);
        return name;
    }

    private float[] NextMusic() => AtLevel(AudioReader.ReadMono(music.Dequeue(), Rate), 0);

    private float[] Talk(double seconds) => AtLevel(sounds[SoundKind.Speech].Draw(_random, Rate).AudibleLoop((int)(seconds * Rate), _random, out _), 0);

    // Backwards, so that it is no part of an advert with the same reader.
    private float[] Link(double seconds) => [.. Talk(seconds).Reverse()];

    private sealed record Scene(string Kind, double Start, double End, List<Play> Plays)
    {
        public bool IsRightIn(Play[] found)
        {
            Play[] here = Array.FindAll(found, play => play.End > Start && play.Start < End);
            bool IsFound(Play play) => Array.Exists(here, one => one.Track == play.Track && AreMostlyOne(one, play));
            bool isRight = here.Length == Plays.Count && Plays.TrueForAll(IsFound);
            if (!isRight)
            {
                Console.WriteLine($"{Kind}: played {Listed(Plays)}; reported {Listed(here)}");
            }

            return isRight;
        }

        private static bool AreMostlyOne(Play one, Play other) =>
            Math.Min(one.End, other.End) - Math.Max(one.Start, other.Start) > 0.6 * (Math.Max(one.End, other.End) - Math.Min(one.Start, other.Start));

        private static string Listed(IEnumerable<Play> plays) => string.Join(", ", plays.Select(play => $"{play.Track} {play.Start:0.0}-{play.End:0.0}"));
    }
}
