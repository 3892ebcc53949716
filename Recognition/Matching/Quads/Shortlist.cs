using Afp.Storage;
using Afp.Storage.Segments;

namespace Afp.Recognition.Matching.Quads;

/// <summary>Keeps the places with the most votes. Ties are settled by track and frame, so the layout of the index plays no part.</summary>
internal sealed class Shortlist(int size, Func<TrackRef, bool>? filter)
{
    private readonly List<Nomination> _best = [];

    /// <summary>A place with fewer votes cannot make the list.</summary>
    public int LeastVotes { get; private set; } = 1;

    public void Offer(SegmentView segment, int position, Guess guess, int votes)
    {
        TrackTable table = segment.Segment.Table;
        int index = table.IndexAt(position);
        TrackRef track = table.Tracks[index];
        bool isWanted = segment.IsLive(track) && (filter is null || filter(track));
        if (!isWanted)
        {
            return;
        }

        _best.Add(new Nomination(track, position - table.Start(index), guess, votes));
        if (_best.Count >= 2 * size)
        {
            Trim();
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
