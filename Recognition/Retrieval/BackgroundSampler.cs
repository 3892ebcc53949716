using Afp.Recognition.Queries;

namespace Afp.Recognition.Retrieval;

/// <summary>
/// Wraps an index that looks at every place, and adds a sample of the background to its answer. Its runners-up usually are
/// one. A small catalogue has too few tracks for that, so the same tracks in wrong keys stand in for those that it lacks.
/// </summary>
internal sealed class BackgroundSampler(ICandidateIndex index) : ICandidateIndex
{
    // Past a semitone, and short of an octave, at which a track resembles itself.
    private const int NarrowestShiftBins = 3;
    private const int WidestShiftBins = 14;

    public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
    {
        Candidates found = await index.FindAsync(query, scope, cancellation).ConfigureAwait(false);
        var background = new List<Candidate>();
        int tracks = TracksIn(found);
        for (int bins = NarrowestShiftBins; bins <= WidestShiftBins && tracks is > 0 and < Candidates.BackgroundTracks; bins++)
        {
            foreach (int shift in (int[])[bins, -bins])
            {
                Candidates standIns = await index.FindAsync(Transposed(query, shift), scope, cancellation).ConfigureAwait(false);
                background.AddRange(standIns.Best);
                tracks += TracksIn(standIns);
            }
        }

        return found with { Background = background };
    }

    private static int TracksIn(Candidates found) => found.Best.DistinctBy(candidate => candidate.Track.Id).Count();

    private static IndexQuery Transposed(IndexQuery query, int bins) => query with
    {
        Guesses = [Guess.Unchanged with { HalfBins = 2 * bins }],
        Budget = query.Budget with { LeastPlaces = Candidates.BackgroundTracks },
    };
}
