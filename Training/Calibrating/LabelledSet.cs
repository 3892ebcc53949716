namespace Afp.Training.Calibrating;

/// <summary>A query, its condition, and the name of its track; empty for one that must not match.</summary>
internal sealed record Query(string Path, string Condition, string Track);

/// <summary>A folder of degraded queries, with their tracks in catalog/. Its truth.csv holds query, condition and track, under a header.</summary>
internal class LabelledSet(string folder)
{
    public List<Query> Queries { get; } = [.. File.ReadLines(Path.Join(folder, "truth.csv")).Skip(1).Select(line => Parse(line, folder))];

    public string References => Path.Join(folder, "catalog");

    private static Query Parse(string line, string folder) => line.Split(',') is [string path, string condition, string track, ..]
        ? new Query(Path.Join(folder, path), condition, track)
        : throw new InvalidDataException($"{folder}: each line of its truth.csv must begin with a query, a condition and a track");
}
