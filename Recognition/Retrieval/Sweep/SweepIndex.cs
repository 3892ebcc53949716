using Afp.Fingerprint.Sweeping;
using Afp.Recognition.Queries;
using Afp.Storage.Parts;

namespace Afp.Recognition.Retrieval.Sweep;

/// <summary>Scores the window's map at every place in the catalogue. Each guess costs a pass over all of it.</summary>
internal sealed class SweepIndex : ICandidateIndex
{
    private const float VotesPerDeviation = 1000;

    public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
    {
        TrackPart<SweepPeaks>[] tracks = await scope.ReadAsync(SweepPeaksKind.Instance, cancellation).ConfigureAwait(false);
        var shortlist = new Shortlist(query.Budget.Places);
        foreach (Guess guess in query.Guesses)
        {
            var table = new SweepTable(query.MapUnder(guess), guess.Tempo, guess.BinShift);
            int framesToCentre = (int)Math.Round(query.Window.CentreFrame * guess.Tempo);
            Parallel.ForEach(tracks, scope.PassOptions(cancellation), track =>
            {
                foreach (SweepHit hit in SweepScanner.Scan(table, track.Part))
                {
                    shortlist.Offer(new Candidate(track.Track, hit.Frame + framesToCentre, guess, (int)(VotesPerDeviation * hit.Height)));
                }
            });
        }

        return shortlist.Finish();
    }
}
