using Afp.Augment;
using Afp.Augment.Sounds;
using Afp.Benchmarks.Support;
using Afp.Recognition.Matching;
using Afp.Training.Calibrating;

namespace Afp.Benchmarks.Calibrating;

/// <summary>
/// Searches among generated pieces. They share their instruments and keep strict time, as much electronic music does,
/// so they resemble each other far more than the recordings of a query set.
/// </summary>
internal static class GeneratedHearings
{
    // Clear of the pieces that the tests and the demo play.
    private const int FirstPiece = 1000;
    private const int Tracks = 60;
    private const int Queries = 400;
    private const int TrackSeconds = 30;
    private const int QuerySeconds = 10;

    public static async Task<List<Hearing>> RunAsync(Detector scout)
    {
        using var scratch = new Scratch();
        List<float[]> pieces = [.. Enumerable.Range(FirstPiece, 3 * Tracks).Select(seed => GeneratedMusic.Make(seed, TrackSeconds))];
        string catalogPath = scratch.NewCatalog();
        await using (Catalog catalog = await Catalog.OpenAsync(catalogPath))
        {
            using var recognizer = new Recognizer(catalog);
            for (int number = 0; number < Tracks; number++)
            {
                await recognizer.IngestAsync(scratch.Wav($"{number}.wav", [pieces[number]], TrackSeconds));
            }
        }

        var sounds = new SoundLibrary();
        List<Query> queries = [.. Enumerable.Range(0, Queries).Select(index => MakeQuery(scratch, pieces, sounds, index))];
        return await Calibration.HearAsync(catalogPath, scout, queries, fewTracks: true);
    }

    // Half are left clean: a clear piece that resembles another is the hardest to refuse.
    private static Query MakeQuery(Scratch scratch, List<float[]> pieces, SoundLibrary sounds, int index)
    {
        Random random = Seeds.Random(1, "generated query", index);
        int number = random.Next(pieces.Count);
        int start = random.Next((TrackSeconds - QuerySeconds) * Scratch.SampleRate);
        float[] clip = pieces[number][start..(start + (QuerySeconds * Scratch.SampleRate))];
        Chain preset = Presets.All[random.Next(Presets.All.Count)];
        float[] heard = random.Chance(0.5) ? clip : preset.Run(clip, Scratch.SampleRate, sounds, random).Samples;
        return new Query(scratch.Wav($"queries/{index}.wav", [heard], QuerySeconds), "generated", $"{number}");
    }
}
