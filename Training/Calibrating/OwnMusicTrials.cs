using Afp.Augment.Steps;
using Afp.Recognition.Searching;
using Afp.Training.Denoising;

namespace Afp.Training.Calibrating;

/// <summary>Ingests most of a user's music into a temporary catalogue, and searches it for degraded excerpts of all of it.</summary>
internal sealed class OwnMusicTrials(IReadOnlyList<string> music, SoundLibrary sounds)
{
    private const int FewestTracks = 4;
    private const int UnknownEvery = 4;
    private const int QuerySeconds = 10;
    private const double ChangedShare = 0.15;

    public async Task<List<TrialSearch>> RunAsync(Detector detector, int queries, int threads, CancellationToken cancellation)
    {
        if (detector.Network.Cqt != FingerprintSettings.Default.Cqt)
        {
            throw new ModelException(detector.Network.Name, "only a model for afp's default CQT settings can be calibrated");
        }

        Catalog catalog = Catalog.InMemory("the calibration");
        List<Source> sources = await IngestAsync(catalog, cancellation);
        Messages.Say($"trying {queries} queries from {sources.Count} tracks");

        var searches = new TrialSearches(catalog, detector, threads);
        int amongFew = queries / 3;
        return
        [
            .. await searches.RunAsync(Queries(sources, queries - amongFew, "all tracks"), fewTracks: false, cancellation),
            .. await searches.RunAsync(Queries(sources, amongFew, "few tracks"), fewTracks: true, cancellation),
        ];
    }

    // All are ingested and some removed again, so that a copy of a catalogued file is never taken for unknown music.
    private async Task<List<Source>> IngestAsync(Catalog catalog, CancellationToken cancellation)
    {
        using var recognizer = new Recognizer(catalog);
        var sources = new List<Source>();
        await foreach (IngestResult result in recognizer.IngestAllAsync(music, cancellationToken: cancellation))
        {
            if (result.Track is null)
            {
                Messages.Say(result.Error!);
            }
            else if (sources.TrueForAll(source => source.TrackId != result.Track.Id))
            {
                sources.Add(new Source(result.Path, result.Track.Id));
            }
        }

        if (sources.Count < FewestTracks)
        {
            throw new UsageException($"calibration needs at least {FewestTracks} different tracks; a hundred or more is better");
        }

        for (int index = UnknownEvery - 1; index < sources.Count; index += UnknownEvery)
        {
            await catalog.RemoveAsync(sources[index].TrackId!, cancellation);
            sources[index] = sources[index] with { TrackId = null };
        }

        return sources;
    }

    // Track by track, so that each is decoded once.
    private IEnumerable<TrialQuery> Queries(List<Source> sources, int count, string purpose)
    {
        foreach (IGrouping<long, int> numbers in Enumerable.Range(0, count).GroupBy(number => (long)number * sources.Count / count))
        {
            Source source = sources[(int)numbers.Key];
            float[] track = AudioReader.ReadMono(source.Path, TrialQuery.SampleRate);
            foreach (int number in numbers)
            {
                yield return QueryOf(source, track, Seeds.Random(1, purpose, number));
            }
        }
    }

    private TrialQuery QueryOf(Source source, float[] track, Random random)
    {
        int length = Math.Min(track.Length, QuerySeconds * TrialQuery.SampleRate);
        int start = random.Next(track.Length - length + 1);
        float[] excerpt = track[start..(start + length)];
        bool isChanged = random.Chance(ChangedShare);
        Chain chain = random.Pick(isChanged ? Presets.Usual : DetectorChains.WithoutOtherMusic);
        float[] Read() => chain.Run(isChanged ? SpeedChange.Resample(excerpt, random.Next(80, 126) / 100.0) : excerpt, TrialQuery.SampleRate, sounds, random).Samples;

        return new TrialQuery(chain.Name, source.TrackId, Read);
    }

    private sealed record Source(string Path, string? TrackId);
}
