using Afp.Audio;
using Afp.Augment.Sounds;

namespace Afp.Benchmarks.Faults;

/// <summary>A command that changes a catalogue, and the exports that are imported to make the catalogue that it starts from.</summary>
internal sealed record Operation(string Name, string[] Arguments, string[] Exports)
{
    private const int TracksPerFolder = 12;
    private const double TrackSeconds = 4;
    private const double LongTrackSeconds = 240;

    /// <summary>A catalogue file to start from, in place of an empty one.</summary>
    public string? Original { get; init; }

    /// <summary>Whether its work of interest comes after its tracks are acknowledged.</summary>
    public bool Merges { get; init; }

    public static async Task<List<Operation>> AllAsync(Scratch scratch, string oldCatalog)
    {
        string[] folders = [.. Enumerable.Range(0, 4).Select(number => WriteFolder(scratch, number))];
        var exports = new List<string>();
        foreach (string folder in folders)
        {
            exports.Add(await ExportAsync(scratch, folder));
        }

        string LongTrack(int seed) => scratch.Wav($"{seed}.wav", [GeneratedMusic.Make(seed, LongTrackSeconds)], LongTrackSeconds);
        return
        [
            new("ingest", ["ingest", .. folders[1..4]], [exports[0]]),
            new("remove", ["remove", folders[0], .. AudioFiles.Require(folders[1]).Skip(2)], [.. exports[..3]]),
            new("import", ["import", await ExportAsync(scratch, folders[1..4])], [exports[0]]),
            new("merge", ["ingest", LongTrack(1000)], [await ExportAsync(scratch, folders[0], LongTrack(1001))]) { Merges = true },
            new("migration", ["ingest", folders[0]], []) { Original = oldCatalog },
        ];
    }

    public async Task PrepareAsync(string location)
    {
        if (Original is not null)
        {
            File.Copy(Original, location);
        }

        await using Catalog catalog = await Catalog.OpenAsync(location);
        foreach (string export in Exports)
        {
            await using FileStream stream = File.OpenRead(export);
            await catalog.ImportAsync(stream);
        }
    }

    private static string WriteFolder(Scratch scratch, int number)
    {
        for (int track = 0; track < TracksPerFolder; track++)
        {
            scratch.Wav($"music/{number}/{track}.wav", [GeneratedMusic.Make((number * TracksPerFolder) + track, TrackSeconds)], TrackSeconds);
        }

        return scratch.Path($"music/{number}");
    }

    private static async Task<string> ExportAsync(Scratch scratch, params string[] paths)
    {
        await using Catalog catalog = await Catalog.OpenAsync(scratch.NewCatalog());
        using var recognizer = new Recognizer(catalog);
        await recognizer.IngestAllAsync(paths).CountAsync();
        string path = $"{catalog.Location}x";
        await using FileStream stream = File.Create(path);
        await catalog.ExportAsync(stream);
        return path;
    }
}
