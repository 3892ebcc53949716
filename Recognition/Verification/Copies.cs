using Afp.Recognition.Queries;

namespace Afp.Recognition.Verification;

/// <summary>Takes copies and edits of one recording out of a sample of the background, where they would count against each other.</summary>
internal static class Copies
{
    // The strongest place, and ten rivals.
    private const int MostKept = 11;

    /// <summary>The strongest places first, without those that are copies of a stronger one.</summary>
    public static async Task<List<VerifiedPlace>> StrongestDistinctAsync(
        IEnumerable<VerifiedPlace> places, PeakCache cache, QueryWindow window, CancellationToken cancellation)
    {
        VerifiedPlace[] strongestFirst = [.. places.OrderByDescending(place => place.Measurement.Strength)];
        TrackSpan[] spans = Array.ConvertAll(strongestFirst, verified => verified.Place.SpanUnder(window.Frames));
        PeakStretch[] stretches = await cache.ReadAsync(spans, cancellation).ConfigureAwait(false);

        var footprints = new Footprints(window.Frames, window.Settings.Cqt.Bins);
        var distinct = new List<VerifiedPlace>();
        var peaks = new List<Peak>();
        for (int i = 0; i < strongestFirst.Length && distinct.Count < MostKept; i++)
        {
            Alignment alignment = strongestFirst[i].Place.Alignment;
            stretches[i].Decode(peaks);
            if (!footprints.HasCopyOf(peaks, alignment))
            {
                footprints.Add(peaks, alignment);
                distinct.Add(strongestFirst[i]);
            }
        }

        return distinct;
    }
}
