namespace Afp.Recognition.Judging;

/// <summary>What a place was judged on, besides the raw map. Each basis has weights of its own.</summary>
internal readonly record struct Basis(bool HasLearnedMap, bool HasRivals)
{
    public static IReadOnlyList<Basis> All { get; } = [new(false, false), new(false, true), new(true, false), new(true, true)];

    /// <summary>As in the rule's file.</summary>
    public string Name => (HasLearnedMap ? "bothMaps" : "rawOnly") + (HasRivals ? "WithRivals" : "");

    public static Basis Of(Observation seen) => new(seen.Learned is not null, seen.Rivals is not null);

    public bool IsPartOf(Basis other) => (other.HasLearnedMap || !HasLearnedMap) && (other.HasRivals || !HasRivals);
}
