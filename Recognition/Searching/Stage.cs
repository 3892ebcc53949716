using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;

namespace Afp.Recognition.Searching;

/// <summary>What decides whether a stage is worth running.</summary>
internal sealed record Situation(QueryWindow Window, Judge Judge);

/// <summary>How many candidates a stage takes. In a larger catalogue more wrong places outvote the true one, so it takes more: in proportion to the root of the hours.</summary>
internal sealed record CandidateCount(int Least, double PerRootHour)
{
    public int For(Scope scope) => Math.Max(Least, (int)(PerRootHour * Math.Sqrt(scope.Hours)));
}

/// <summary>One step of a <see cref="SearchPlan"/>: an index, and the guesses under which it is asked.</summary>
internal sealed record Stage(ICandidateIndex Index, Func<CqtSettings, IEnumerable<Guess>> Guesses, CandidateCount Count)
{
    /// <summary>What the index searches by; the raw map if there is no detector. Verifying always takes the best map made so far.</summary>
    public MapKind Map { get; init; }

    /// <inheritdoc cref="Budget.IsThorough"/>
    public bool IsThorough { get; init; }

    /// <summary>Whether it runs even when a track is sure, to find others beside that one.</summary>
    public bool AlwaysRuns { get; init; }

    public Func<Situation, bool> Suits { get; private init; } = _ => true;

    public Stage When(Func<Situation, bool> condition) => this with { Suits = now => condition(now) && Suits(now) };

    public Task<Candidates> FindAsync(QueryWindow window, Scope scope, int wantedTracks, CancellationToken cancellation)
    {
        var budget = new Budget(wantedTracks, Count.For(scope)) { IsThorough = IsThorough };
        var query = new IndexQuery(window, Map, [.. Guesses(scope.Cqt)], budget);
        return Index.FindAsync(query, scope, cancellation);
    }
}
