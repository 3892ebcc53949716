using Afp.Augment.Sounds;
using Afp.Augment.Steps;
using Afp.Evaluation.Experiments;
using Microsoft.Extensions.Logging;

namespace Afp.Evaluation;

/// <summary>One query of the demo. The truth is null for music that is not in the catalogue.</summary>
internal sealed record DemoQuery(string Recording, Track? Truth, Match? Answer)
{
    public bool IsRight => Answer?.Track.Id == Truth?.Id;
}

/// <summary>The whole job in small: ingest, degrade, identify. It works in a temporary folder.</summary>
internal static class Demo
{
    private const int GeneratedTracks = 8;
    private const int GeneratedSeconds = 40;
    private const int MostUserTracks = 50;

    private static readonly Condition[] Recordings =
    [
        new(new Chain("clean", []), 10),
        new(new Chain("noise louder than the music", [new BackgroundNoise(-6)]), 10),
        new(new Chain("talk over it", [new Talker(-10)]), 10),
        new(Presets.Phone.AtSnr(3) with { Name = "5 s on a phone in a room" }, 5),
        new(new Chain("club, 6% fast", [new SpeedChange(1.06), new Response(SoundKind.Room), new BackgroundNoise(5)]), 10),
        new(new Chain("two semitones down", [new PitchChange(-2)]), 10),
    ];

    public static async Task<List<DemoQuery>> RunAsync(string? musicFolder, ILogger logger, CancellationToken cancellation)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("afp-demo-");
        try
        {
            List<string> music = musicFolder is null ? Compose(folder.FullName) : [.. Trial.ReadableMusic(musicFolder, logger, cancellation).Take(MostUserTracks)];
            logger.LogInformation("ingesting {Count} {Kind} into a temporary catalogue", music.Count, musicFolder is null ? "generated tracks" : "tracks");
            using var recognizer = new Recognizer(Catalog.InMemory("the demo"));
            return await QueryAsync(recognizer, new Trial(music, new SoundLibrary(), Count: 1, Seed: 1, cancellation), cancellation).ConfigureAwait(false);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static List<string> Compose(string folder) => [.. Enumerable.Range(1, GeneratedTracks).AsParallel().AsOrdered().Select(number =>
    {
        string path = Path.Join(folder, $"Improvisation {number}.wav");
        AudioWriter.Write(path, new MemorySource(GeneratedMusic.Make(number, GeneratedSeconds), Trial.SampleRate));
        return path;
    })];

    private static async Task<List<DemoQuery>> QueryAsync(Recognizer recognizer, Trial trial, CancellationToken cancellation)
    {
        List<IngestResult> tracks = await recognizer.IngestAllAsync(trial.Music, cancellationToken: cancellation).ToListAsync(cancellation).ConfigureAwait(false);
        int[] ingested = [.. trial.AllTracks().Where(track => tracks[track].Track is not null)];
        async Task<DemoQuery> AskAsync(string recording, Track? truth, float[] samples) =>
            new(recording, truth, await recognizer.IdentifyAsync(samples, Trial.SampleRate, cancellationToken: cancellation).ConfigureAwait(false) is [var best, ..] ? best : null);

        var queries = new List<DemoQuery>();
        foreach (Condition recording in ingested.Length > 0 ? Recordings : throw new InvalidDataException(tracks[0].Error))
        {
            (int track, Clip clip) = trial.Draw(recording, ingested, "demo", 0);
            queries.Add(await AskAsync(recording.Chain.Name, tracks[track].Track, clip.Degraded).ConfigureAwait(false));
        }

        return [.. queries, await AskAsync("music that was not ingested", null, GeneratedMusic.Make(GeneratedTracks + 1, 10)).ConfigureAwait(false)];
    }
}
