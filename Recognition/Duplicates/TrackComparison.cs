using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Recognition.Monitoring;
using Afp.Storage;

namespace Afp.Recognition.Duplicates;

/// <summary>Finds the stretches that one track shares with others. The index gives leads, and both tracks' peaks say how far each one holds.</summary>
internal sealed class TrackComparison(CatalogReader catalog, FingerprintedTrack track)
{
    // A place that scores less on a window has too little in common with it for any stretch.
    private const float LeastLeadScore = 4;

    // A stretch with less is not worth following beyond its window.
    private const double LeastSurplus = 15;

    // A stretch is followed at least this far beyond its ends.
    private const int LeastReachFrames = 256;

    private readonly Peak[] _peaks = [.. track.Peaks()];
    private readonly Dictionary<TrackRef, List<Stretch>> _found = [];

    /// <summary>For each other track, the stretches of this one that it has too. They may overlap.</summary>
    public async Task<Dictionary<TrackRef, List<Stretch>>> RunAsync(QueryEngine engine, FingerprintSettings settings, CancellationToken cancellation)
    {
        foreach (PlacedWindow placed in DrawnWindows.Of(_peaks, track.Record.Ref.Frames, settings))
        {
            using QueryWindow window = placed.Window;
            await catalog.ReadAsync(async snapshot =>
            {
                Matcher matcher = engine.MatcherFor(snapshot) with { Filter = other => other.Id != track.Id };
                foreach (SearchStage stage in SearchPlan.Copies.Stages)
                {
                    await SearchAsync(matcher, stage, placed, cancellation).ConfigureAwait(false);
                }

                return true;
            }).ConfigureAwait(false);
        }

        return _found;
    }

    /// <summary>Any number of tracks may share a window, so the list of leads grows until its lower half holds no true one.</summary>
    private async Task SearchAsync(Matcher matcher, SearchStage stage, PlacedWindow placed, CancellationToken cancellation)
    {
        const int Growth = 4;
        int followed = 0;
        int lastTrue = 0;
        for (int wanted = 4; 2 * lastTrue >= followed; wanted *= Growth)
        {
            cancellation.ThrowIfCancellationRequested();
            var search = new Search(matcher with { Wanted = wanted }, placed.Window, cancellation);
            List<Nomination> nominations = await stage.Nominator.NominateAsync(search, MapKind.Raw).ConfigureAwait(false);
            if (nominations.Count < followed || nominations.Count == 0)
            {
                return;
            }

            foreach ((Place place, float score) in await matcher.VerifierFor(placed.Window).AlignAsync(nominations[followed..]).ConfigureAwait(false))
            {
                followed++;
                if (score >= LeastLeadScore && await FollowAsync(place, placed).ConfigureAwait(false))
                {
                    lastTrue = followed;
                }
            }

            if (followed < PlaceBudget.PerWantedTrack * wanted)
            {
                return;
            }
        }
    }

    /// <summary>Records the stretches that a lead has in the window, and says whether there were any.</summary>
    private async Task<bool> FollowAsync(Place lead, PlacedWindow placed)
    {
        Agreement agreement = await CompareAsync(lead.Track, lead.Alignment.From(-placed.Start), placed.Start, placed.End).ConfigureAwait(false);
        Stretch[] seeds = [.. agreement.Stretches().Where(stretch => stretch.Surplus >= LeastSurplus)];
        foreach (Stretch seed in seeds)
        {
            _found.TryAdd(lead.Track, []);
            List<Stretch> known = _found[lead.Track];
            if (!known.Exists(stretch => 2 * stretch.Overlap(seed) > seed.Frames && stretch.AgreesAt(seed.Middle, seed)))
            {
                known.Add(await GrowAsync(lead.Track, seed).ConfigureAwait(false));
            }
        }

        return seeds.Length > 0;
    }

    /// <summary>A longer stretch gives a more exact tempo, which in turn holds further.</summary>
    private async Task<Stretch> GrowAsync(TrackRef other, Stretch stretch)
    {
        while (true)
        {
            double reachFrames = Math.Max(stretch.Frames, LeastReachFrames);
            Agreement wider = await CompareAsync(other, stretch.Alignment, stretch.Start - reachFrames, stretch.End + reachFrames).ConfigureAwait(false);
            Stretch? grown = wider.Stretches().Where(next => next.Overlap(stretch) > 0).MaxBy(next => next.Surplus);
            if (grown is null || grown.Surplus < stretch.Surplus + 1)
            {
                return stretch;
            }

            stretch = grown;
        }
    }

    private async Task<Agreement> CompareAsync(TrackRef other, Alignment alignment, double start, double end)
    {
        const int SpareFrames = 3;
        start = Math.Max(start, Math.Max(0, alignment.QueryFrame(0)));
        end = Math.Min(end, Math.Min(track.Record.Ref.Frames, alignment.QueryFrame(other.Frames)));
        var span = new TrackSpan(other, (int)alignment.ReferenceFrame(start) - SpareFrames, (int)alignment.ReferenceFrame(Math.Max(start, end)) + SpareFrames);
        PeakStretch stored = await catalog.Peaks.ReadAsync(span).ConfigureAwait(false);
        var theirs = new List<Peak>();
        stored.Decode(theirs);
        return new Agreement(_peaks, [.. theirs], alignment, start, end);
    }
}
