using Afp.Fingerprint;
using Afp.Recognition.Matching.Sweep;
using Afp.Storage;

namespace Afp.Recognition.Matching.Acceptance;

/// <summary>What the runners-up of a sweep reach: the height of luck for this query in this catalogue.</summary>
/// <param name="Raw">Their mean <see cref="Fit.Strength"/> on the raw map.</param>
/// <param name="Learned">The same on the learned map; 0 if there is none.</param>
internal sealed record Rivals(double Raw, double Learned);

/// <summary>
/// Measures a query's <see cref="Rivals"/>: the ten strongest tracks after the first. A copy or an edit of a stronger
/// track is no rival. In a small catalogue, transposed tracks stand in for those that it lacks.
/// </summary>
internal sealed class RivalSurvey(Search search)
{
    /// <summary>How many tracks should be judged, so that enough are left after the copies.</summary>
    public const int Entrants = 24;

    private const int Counted = 10;
    private const int LeastCounted = 3;

    // Two places are copies if this share of one's peaks lies within a few frames of the other's. Unrelated music shares a tenth.
    private const double CopyShare = 0.33;
    private const int CopyFrames = 2;

    // Short of an octave, at which a track resembles itself.
    private const int WidestShiftBins = 14;

    private QueryWindow Window => search.Window;

    /// <summary>Null if there are too few rivals to tell.</summary>
    public async Task<Rivals?> RunAsync(IReadOnlyList<Finding> findings, MapKind map)
    {
        List<Finding> entrants = [.. findings];
        for (int bins = 3; findings.Count > 0 && entrants.Count < Entrants && bins <= WidestShiftBins; bins++)
        {
            entrants.AddRange(await StandInsAsync(bins, map).ConfigureAwait(false));
            entrants.AddRange(await StandInsAsync(-bins, map).ConfigureAwait(false));
        }

        List<Finding> strongestFirst = [.. entrants.OrderByDescending(finding => finding.Observation.Strength)];
        List<Observation> distinct = await WithoutCopiesAsync(strongestFirst).ConfigureAwait(false);
        if (distinct.Count <= LeastCounted)
        {
            return null;
        }

        List<Observation> rivals = distinct[1..];
        return new Rivals(rivals.Average(rival => rival.Raw.Strength), rivals.Average(rival => rival.Learned?.Strength ?? 0));
    }

    private async Task<List<Finding>> StandInsAsync(int bins, MapKind map)
    {
        var transposed = new SweepNominator(_ => [new Guess(2 * bins, 1, 0)]) { Places = new(Least: Entrants, PerHour: 0) };
        List<Nomination> nominations = await transposed.NominateAsync(search, map).ConfigureAwait(false);
        return await search.Matcher.VerifierFor(Window).VerifyAsync(nominations, Entrants).ConfigureAwait(false);
    }

    private async Task<List<Observation>> WithoutCopiesAsync(List<Finding> findings)
    {
        PeakStretch[] stretches = await search.Matcher.Catalog.Peaks.ReadAsync([.. findings.Select(finding => finding.Place.SpanUnder(Window.Frames))]).ConfigureAwait(false);
        var footprints = new Footprints(Window.Frames, search.Matcher.Cqt.Bins, CopyFrames);
        var distinct = new List<Observation>();
        var peaks = new List<Peak>();
        for (int i = 0; i < findings.Count && distinct.Count <= Counted; i++)
        {
            stretches[i].Decode(peaks);
            if (footprints.LargestShare(peaks, findings[i].Alignment) < CopyShare)
            {
                footprints.Add(peaks, findings[i].Alignment);
                distinct.Add(findings[i].Observation);
            }
        }

        return distinct;
    }
}
