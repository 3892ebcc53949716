using Afp.Augment;
using Afp.Augment.Sounds;
using Afp.Benchmarks.Support;
using Afp.Recognition.Searching;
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
    private const int Queries = 800;
    private const int TrackSeconds = 30;

    public static async Task<List<Hearing>> RunAsync(Detector? scout)
    {
        using var scratch = new Scratch();
        List<float[]> pieces = [.. Enumerable.Range(FirstPiece, 3 * Tracks / 2).Select(seed => GeneratedMusic.Make(seed, TrackSeconds))];
        await using Catalog catalog = await Catalog.OpenAsync(scratch.NewCatalog());
        using var recognizer = new Recognizer(catalog);
        string?[] ids = new string?[pieces.Count];
        for (int number = 0; number < Tracks; number++)
        {
            ids[number] = (await recognizer.IngestAsync(scratch.Wav($"{number}.wav", [pieces[number]], TrackSeconds))).Track!.Id;
        }

        Probe ProbeOf(int index) => ClearProbes.Of(ids[index % ids.Length], () => pieces[index % ids.Length], Seeds.Random(1, "generated query", index));

        return await new Hearings(catalog, scout, Environment.ProcessorCount).RunAsync(Enumerable.Range(0, Queries).Select(ProbeOf), fewTracks: true);
    }
}
