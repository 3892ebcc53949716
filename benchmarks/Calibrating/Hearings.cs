using Afp.Audio;
using Afp.Augment;
using Afp.Benchmarks.Support;
using Afp.Common;
using Afp.Recognition.Matching;
using Afp.Recognition.Matching.Acceptance;
using Afp.Storage;

namespace Afp.Benchmarks.Calibrating;

/// <summary>A judged place, and whether it is in the query's track.</summary>
internal sealed record Sample(Observation Observation, bool IsRight);

/// <summary>One search, and every place that it judged.</summary>
internal sealed record Hearing(Query Query, bool CanMatch, List<Sample> Samples);

/// <summary>Searches a catalogue for queries in the ways that users will: whole and cut short, among all tracks and among few, and with the true one missing.</summary>
internal sealed class Hearings(Catalog catalog, Recognizer recognizer, List<TrackRecord> tracks)
{
    private const double LeftOutShare = 0.2;
    private const double CutShare = 0.15;

    /// <summary>With <paramref name="fewTracks"/>, each query meets only 1 to 60 of the tracks, as in a small catalogue.</summary>
    public static async Task<List<Hearing>> RunAsync(string catalogPath, IEnumerable<Query> queries, bool fewTracks, RecognizerOptions options)
    {
        await using Catalog catalog = await Catalog.OpenAsync(catalogPath);
        using var recognizer = new Recognizer(catalog, options);
        var hearings = new Hearings(catalog, recognizer, await catalog.Reader.ListAsync());
        return await InOrder.MapAsync(queries.Index(), Environment.ProcessorCount, (query, cancellation) =>
            hearings.HearAsync(query.Item, fewTracks, Seeds.Random(fewTracks ? 1 : 2, "hearing", query.Index), cancellation)).ToListAsync();
    }

    private static ReadOnlyMemory<float> Read(Query query, Random random)
    {
        float[] samples = AudioReader.ReadMono(query.Path, Scratch.SampleRate);
        double seconds = random.Chance(CutShare) ? random.BetweenLog(1, 8) : 35;
        return samples.AsMemory(0, Math.Min(samples.Length, (int)(seconds * Scratch.SampleRate)));
    }

    private Task<Hearing> HearAsync(Query query, bool fewTracks, Random random, CancellationToken cancellation) => catalog.Reader.ReadAsync(async snapshot =>
    {
        TrackRecord? truth = tracks.Find(record => Path.GetFileNameWithoutExtension(record.Track.Path) == query.Track);
        bool canMatch = truth is not null && !random.Chance(LeftOutShare);
        var samples = new List<Sample>();
        Matcher matcher = recognizer.Engine.MatcherFor(snapshot) with
        {
            Filter = track => canMatch || track != truth?.Ref,
            Observer = finding => samples.Add(new Sample(finding.Observation, finding.Track == truth?.Ref)),
        };
        if (fewTracks)
        {
            HashSet<TrackRef> few = Few(truth, canMatch, random);
            matcher = matcher with { Filter = few.Contains, Hours = few.Sum(track => (double)track.Frames) / matcher.Cqt.FramesPerSecond() / 3600 };
        }

        using QueryWindow window = QueryWindow.Of(Read(query, random), snapshot.Manifest.Settings);
        SearchPlan plan = window.Frames > QueryWindow.MostFrames ? SearchPlan.LongLook(Effort.Normal) : SearchPlan.Normal;
        await matcher.SearchAsync(window, plan, cancellation);
        return new Hearing(query, canMatch, samples);
    });

    private HashSet<TrackRef> Few(TrackRecord? truth, bool withTruth, Random random)
    {
        int count = (int)random.BetweenLog(1, 61);
        HashSet<TrackRef> few = withTruth ? [truth!.Ref] : [];
        TrackRecord[] others = [.. tracks.Where(record => record != truth)];
        random.Shuffle(others);
        few.UnionWith(others.Take(count - few.Count).Select(record => record.Ref));
        return few;
    }
}
