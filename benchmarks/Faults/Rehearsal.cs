using System.Diagnostics;

namespace Afp.Benchmarks.Faults;

/// <summary>How an operation goes when nothing is in its way: when it is at work, and the tracks before and after it.</summary>
internal sealed record Rehearsal(Operation Operation, TimeSpan Idle, TimeSpan Work, HashSet<string> Before, HashSet<string> After)
{
    public static async Task<Rehearsal> OfAsync(string afp, Operation operation, string location)
    {
        await operation.PrepareAsync(location);
        await using Catalog catalog = await Catalog.OpenAsync(location);
        HashSet<string> before = await IdsAsync(catalog);
        int segments = (await catalog.Reader.ReadManifestAsync(default)).Segments.Count;

        // The fastest that the program gets as far as the catalogue.
        var clock = Stopwatch.StartNew();
        using var glance = new Job([afp, "stats", "--json", "--catalog", location]);
        await glance.FirstLine;
        TimeSpan idle = operation.Merges ? TimeSpan.Zero : 0.7 * clock.Elapsed;
        await glance.EndAsync();

        clock.Restart();
        using var job = new Job([afp, .. operation.Arguments, "--json", "--catalog", location]);
        await job.FirstLine;
        TimeSpan began = operation.Merges ? clock.Elapsed : idle;
        (int code, string errors) = await job.EndAsync();
        TimeSpan work = clock.Elapsed - began;
        if (code != 0 || (operation.Merges && (await catalog.Reader.ReadManifestAsync(default)).Segments.Count > segments))
        {
            throw new InvalidOperationException($"{operation.Name} did not do its work: {errors}");
        }

        return new Rehearsal(operation, idle, work, before, await IdsAsync(catalog));
    }

    public async Task UntilRandomMomentAsync(Job job, Random random)
    {
        await (Operation.Merges ? job.FirstLine : Task.CompletedTask);
        await Task.Delay(Idle + (random.NextDouble() * Work));
    }

    /// <summary>What is wrong with the catalogue after a run that met a fault; null if nothing is.</summary>
    public async Task<string?> FindHarmAsync(Job job, string location, Random random)
    {
        (int code, string errors) = await job.EndAsync();
        await using Catalog catalog = await Catalog.OpenAsync(location);
        HashSet<string> now = await IdsAsync(catalog);
        if (errors.Contains("   at ", StringComparison.Ordinal))
        {
            return errors;
        }

        bool keepsItsWord = code == 0 ? now.SetEquals(After) : job.Acknowledged.All(id => now.Contains(id) == After.Contains(id));
        if (!keepsItsWord || !now.IsSupersetOf(Before.Intersect(After)) || !now.IsSubsetOf(Before.Union(After)))
        {
            return $"{now.Count} tracks are listed after exit code {code}; there were {Before.Count}, and {job.Acknowledged.Count} were acknowledged";
        }

        CheckResult check = await catalog.CheckAsync();
        return check.Problems is [string problem, ..] ? problem : await FindUnfindableAsync(catalog, random);
    }

    private static async Task<HashSet<string>> IdsAsync(Catalog catalog) => await catalog.ListAsync().Select(track => track.Id).ToHashSetAsync();

    private static async Task<string?> FindUnfindableAsync(Catalog catalog, Random random)
    {
        Track[] tracks = await catalog.ListAsync().Where(track => File.Exists(track.Path) && track.Duration.TotalMinutes < 1).ToArrayAsync();
        if (tracks.Length == 0)
        {
            return null;
        }

        Track track = tracks[random.Next(tracks.Length)];
        using var recognizer = new Recognizer(catalog, new() { Denoise = false });
        return await recognizer.IdentifyAsync(track.Path) is [var match, ..] && match.Track.Id == track.Id ? null : $"{track.Path} is listed and not found";
    }
}
