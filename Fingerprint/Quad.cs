namespace Afp.Fingerprint;

/// <summary>A root and the three strongest landmarks in the zone after it. Sparse music may have only two.</summary>
internal readonly record struct Quad(Peak Root, Peak First, Peak Second, Peak? Third)
{
    /// <summary>
    /// Indexes it under the root and each pair of the others, and stores the fourth peak beside each key; so a query finds it
    /// even when one partner is lost in noise.
    /// </summary>
    public void AddPostings(int firstPosition, List<Posting> postings)
    {
        postings.Add(PostingOf(firstPosition, First, Second, Third));
        if (Third is { } third)
        {
            postings.Add(PostingOf(firstPosition, First, third, Second));
            postings.Add(PostingOf(firstPosition, Second, third, First));
        }
    }

    private Posting PostingOf(int firstPosition, Peak one, Peak other, Peak? fourthPeak) => new(
        QuadKey.Of(Root.Bin, one.Bin - Root.Bin, QuadKey.Cell(one.Frame - Root.Frame), other.Bin - Root.Bin, QuadKey.Cell(other.Frame - Root.Frame)),
        firstPosition + Root.Frame,
        fourthPeak is { } peak ? FourthPeak.Encode(peak.Frame - Root.Frame, peak.Bin - Root.Bin) : FourthPeak.None);
}
