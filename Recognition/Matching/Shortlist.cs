namespace Afp.Recognition.Matching;

/// <summary>How many places a stage nominates. In a larger catalogue the true place has more rivals, so there are more.</summary>
internal sealed record PlaceBudget(int Least, double PerHour)
{
    public const int PerWantedTrack = 8;

    // Past this size, verifying yet more places would cost more time than it finds tracks.
    private const double LargestScaledHours = 2000;

    public int For(Matcher matcher)
    {
        int forSize = (int)(PerHour * Math.Min(matcher.Hours, LargestScaledHours));
        return Math.Max(Math.Max(Least, forSize), PerWantedTrack * matcher.Wanted);
    }
}

/// <summary>Keeps the places with the most votes. Ties are settled by track and frame, so threads may offer them in any order.</summary>
internal sealed class Shortlist(int size)
{
    private readonly List<Nomination> _best = [];

    /// <summary>A place with fewer votes cannot make the list. It only rises, so a stale reading lets nothing slip.</summary>
    public int LeastVotes { get; private set; } = 1;

    public void Offer(Nomination nomination)
    {
        if (nomination.Votes < LeastVotes)
        {
            return;
        }

        lock (_best)
        {
            _best.Add(nomination);
            if (_best.Count >= 2 * size)
            {
                Trim();
            }
        }
    }

    public List<Nomination> Best()
    {
        Trim();
        return _best;
    }

    private static int BestFirst(Nomination a, Nomination b)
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
