using Afp.Recognition.Queries;

namespace Afp.Recognition.Verification;

/// <summary>Takes copies and edits of one recording out of a sample of the background, where they would count against each other.</summary>
internal static class Copies
{
    // The strongest place, and ten rivals.
    private const int MostKept = 11;

    // Two places are copies if this share of one's peaks lies within a few frames of the other's. Unrelated music shares a tenth.
    private const double CopyShare = 0.33;
    private const int CopyFrames = 2;

    /// <summary>The strongest places first, without those that are copies of a stronger one.</summary>
    public static async Task<List<VerifiedPlace>> StrongestDistinctAsync(
        IEnumerable<VerifiedPlace> places, PeakCache cache, QueryWindow window, CancellationToken cancellation)
    {
        VerifiedPlace[] strongestFirst = [.. places.OrderByDescending(place => place.Measurement.Strength)];
        TrackSpan[] spans = Array.ConvertAll(strongestFirst, verified => verified.Place.SpanUnder(window.Frames));
        PeakStretch[] stretches = await cache.ReadAsync(spans, cancellation).ConfigureAwait(false);

        var footprints = new Footprints(window.Frames, window.Settings.Cqt.Bins, CopyFrames);
        var distinct = new List<VerifiedPlace>();
        var peaks = new List<Peak>();
        for (int i = 0; i < strongestFirst.Length && distinct.Count < MostKept; i++)
        {
            Alignment alignment = strongestFirst[i].Place.Alignment;
            stretches[i].Decode(peaks);
            if (footprints.LargestShare(peaks, alignment) < CopyShare)
            {
                footprints.Add(peaks, alignment);
                distinct.Add(strongestFirst[i]);
            }
        }

        return distinct;
    }
}
