using System.Text.Json;
using Afp.Audio;
using Afp.Augment;
using Afp.Augment.Sounds;
using Afp.Augment.Steps;
using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

/// <summary>Checks the bars of <c>afp duplicates</c> on real music: what it finds of copies and short pieces, and what it claims of the rest.</summary>
internal sealed class DuplicateBenchmark(Scratch scratch, SoundLibrary sounds)
{
    private const int Rate = Scratch.SampleRate;
    private const int PiecesOfEachLength = 30;
    private const int CopiesOfEachKind = 12;

    private static readonly double[] PieceSeconds = [1, 2, 3, 5];

    private static readonly Chain[] Changes =
    [
        new("re-encoded", []),
        new("poor codec", [new CodecDamage(10, 4000)]),
        new("noise 10 dB down", [new BackgroundNoise(10)]),
        new("0.2% fast", [new SpeedChange(1.002)]),
        new("changed speed", [new SpeedChange((0.8, 1.25))]),
        new("changed tempo", [new TempoChange((0.9, 1.1))]),
        new("changed pitch", [new PitchChange((-2, 2))]),
    ];

    private readonly Random _random = Seeds.Random(1, "duplicates");
    private readonly List<Planted> _planted = [];

    public static async Task RunAsync(string afp, string data)
    {
        using var scratch = new Scratch();
        var benchmark = new DuplicateBenchmark(scratch, Scratch.Sounds(data));
        string music = Path.Join(data, "music/known");
        benchmark.Plant(new Queue<string>(AudioFiles.Require(music).OrderBy(_ => benchmark._random.Next())));

        string catalog = scratch.NewCatalog();
        await Child.RunAsync(afp, "ingest", music, scratch.Path("made"), "--catalog", catalog);
        Child run = await Child.RunAsync(afp, "duplicates", "--json", "--catalog", catalog);
        benchmark.Score([.. run.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).SelectMany(Claim.AllOf)]);
        Targets.Show("CPU, s", run.CpuSeconds);
    }

    private void Plant(Queue<string> originals)
    {
        foreach (Chain change in Changes.SelectMany(change => Enumerable.Repeat(change, CopiesOfEachKind)))
        {
            string original = originals.Dequeue();
            float[] copy = change.Run(AudioReader.ReadMono(original, Rate), Rate, sounds, _random).Samples;
            _planted.Add(new Planted(change.Name, Write(copy), original, 0, copy.Length / (double)Rate));
        }

        // Each piece lies between two stretches of talk, of which no two files have the same.
        foreach (string original in originals.Take(PiecesOfEachLength))
        {
            float[] whole = AudioReader.ReadMono(original, Rate);
            var pieces = new List<(double Seconds, double Start)>();
            var montage = new List<float>();
            foreach ((int index, double seconds) in PieceSeconds.Index())
            {
                montage.AddRange(GeneratedSpeech.Make(_random, Rate, _random.Between(2, 6)));
                pieces.Add((seconds, montage.Count / (double)Rate));
                int from = (int)((index + _random.Between(0, 0.2)) * whole.Length / PieceSeconds.Length);
                montage.AddRange(whole.AsSpan(from, (int)(seconds * Rate)));
            }

            string path = Write([.. montage, .. GeneratedSpeech.Make(_random, Rate, 3)]);
            _planted.AddRange(pieces.Select(piece => new Planted($"pieces of {piece.Seconds} s", path, original, piece.Start, piece.Start + piece.Seconds)));
        }
    }

    private string Write(float[] samples)
    {
        string path = scratch.Path($"made/{_planted.Count}.mp3");
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        AudioWriter.Write(path, new MemorySource(samples, Rate));
        return path;
    }

    private void Score(List<Claim> claims)
    {
        foreach (IGrouping<string, Planted> kind in _planted.GroupBy(planted => planted.Kind))
        {
            double found = kind.Average(planted => claims.Exists(planted.Overlaps) ? 100 : 0);
            double whole = kind.Average(planted => claims.Exists(planted.HasTheEdgesOf) ? 100 : 0);
            Targets.Show($"{kind.Key}: found, %", found);
            Targets.Show($"{kind.Key}: as one span with both edges within 1 s, %", whole);
        }

        bool IsPlanted(Claim claim) => _planted.Exists(planted => planted.IsPairOf(claim) || planted.IsPairOf(claim with { Path = claim.Other, Other = claim.Path }));
        Claim[] others = [.. claims.Where(claim => !IsPlanted(claim) && string.CompareOrdinal(claim.Path, claim.Other) < 0)];
        Array.ForEach(others, Console.WriteLine);
        Targets.AtMost("spans between unrelated tracks", others.Length, 0);
    }

    /// <summary>A stretch of a made file that comes from an original.</summary>
    private sealed record Planted(string Kind, string Path, string Original, double Start, double End)
    {
        public bool IsPairOf(Claim claim) => claim.Path == Path && System.IO.Path.GetFileName(claim.Other) == System.IO.Path.GetFileName(Original);

        public bool Overlaps(Claim claim) => IsPairOf(claim) && claim.Start < End && claim.End > Start;

        public bool HasTheEdgesOf(Claim claim) => Overlaps(claim) && Math.Abs(claim.Start - Start) < 1 && Math.Abs(claim.End - End) < 1;
    }

    /// <summary>One side of a reported span.</summary>
    private sealed record Claim(string Path, string Other, double Start, double End)
    {
        public static IEnumerable<Claim> AllOf(string line)
        {
            JsonElement pair = JsonElement.Parse(line);
            string PathOf(string side) => pair.GetProperty(side).GetProperty("path").GetString()!;
            Claim Side(JsonElement span, string side, string other) =>
                new(PathOf(side), PathOf(other), span.GetProperty($"{side}Start").GetDouble(), span.GetProperty($"{side}End").GetDouble());

            return pair.GetProperty("spans").EnumerateArray().SelectMany(span => new[] { Side(span, "first", "second"), Side(span, "second", "first") });
        }
    }
}
