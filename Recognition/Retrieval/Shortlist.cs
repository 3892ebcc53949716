namespace Afp.Recognition.Retrieval;

/// <summary>Keeps the places with the most votes, and none with less than one. Ties are settled by track and frame, so threads may offer them in any order.</summary>
internal sealed class Shortlist(int size)
{
    private readonly List<Candidate> _best = [];

    /// <summary>A place with fewer votes cannot make the list. It only rises, so a stale reading lets nothing slip.</summary>
    public int LeastVotes { get; private set; } = 1;

    public void Offer(Candidate candidate)
    {
        if (candidate.Votes < LeastVotes)
        {
            return;
        }

        lock (_best)
        {
            _best.Add(candidate);
            if (_best.Count >= 2 * size)
            {
                Trim();
            }
        }
    }

    public Candidates Finish()
    {
        Trim();
        return new Candidates(_best);
    }

    private static int BestFirst(Candidate a, Candidate b)
    {
        if (a.Votes != b.Votes)
        {
            return b.Votes - a.Votes;
        }

        return (a.Track.Id, a.CentreFrame, a.Guess.HalfBins, a.Guess.Tempo).CompareTo((b.Track.Id, b.CentreFrame, b.Guess.HalfBins, b.Guess.Tempo));
    }

    private void Trim()
    {
        _best.Sort(BestFirst);
        if (_best.Count >= size)
        {
            _best.RemoveRange(size, _best.Count - size);
            LeastVotes = _best[^1].Votes;
        }
    }
}
