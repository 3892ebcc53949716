using Afp.Recognition.Monitoring;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;
using Afp.Recognition.Verification;

namespace Afp.Recognition.Duplicates;

/// <summary>Finds the stretches that one track shares with others. The index gives candidates, and both tracks' peaks say how far each one holds.</summary>
internal sealed class TrackComparison(CatalogReader catalog, FingerprintedTrack track, Func<TrackRef, bool> isCompared, CancellationToken cancellation)
{
    // The list of candidates is for this many tracks at first, and grows by this factor while this share of its lower half is true.
    private const int FirstWanted = 8;
    private const int Growth = 4;
    private const double ThickShare = 0.12;

    // A place that scores less on a window has too little in common with it for any stretch.
    private const float LeastCandidateScore = 4;

    // What a peak costs in a stretch. A good copy can pay more, which keeps chance out of its ends.
    private const double SeedPrice = 0.3;
    private const double PriceForShare = 0.55;

    // A stretch is followed at least this far beyond its ends.
    private const int LeastReachFrames = 256;

    // A seed that reaches no further than this beyond a known stretch is part of it.
    private const int SlackFrames = 32;

    // How much more of the peaks must coincide at the right time than a few frames from it.
    private const double LeastTimedShare = 0.25;

    private const double WholeShiftShare = 0.8;

    // Unequal, so that no beat fits both.
    private static readonly int[] MistimedFrames = [-13, 9];

    private readonly Peak[] _peaks = [.. track.Peaks()];
    private readonly Dictionary<TrackRef, List<Stretch>> _found = [];

    /// <summary>For each other track, the stretches of this one that it has too. They may overlap.</summary>
    public async Task<Dictionary<TrackRef, List<Stretch>>> RunAsync(FingerprintSettings settings)
    {
        foreach (PlacedWindow placed in DrawnWindows.Of(_peaks, track.Record.Ref.Frames, settings))
        {
            using QueryWindow window = placed.Window;
            await catalog.ReadAsync(async snapshot =>
            {
                var scope = new Scope(catalog, snapshot) { Filter = other => other.Id != track.Id && isCompared(other) };
                await SearchAsync(scope, Stages.Copies, placed).ConfigureAwait(false);
                await SearchAsync(scope, Stages.Changed with { IsThorough = true }, placed).ConfigureAwait(false);
                return true;
            }, cancellation).ConfigureAwait(false);
        }

        return _found;
    }

    /// <summary>Any number of tracks may share a window, so the list of candidates grows for as long as true ones are thick in its lower half.</summary>
    private async Task SearchAsync(Scope scope, Stage stage, PlacedWindow placed)
    {
        var verifier = new Verifier(catalog.Peaks, placed.Window, cancellation);
        var verdicts = new List<bool>();
        for (int wanted = FirstWanted; ; wanted *= Growth)
        {
            cancellation.ThrowIfCancellationRequested();
            Candidates found = await stage.FindAsync(placed.Window, scope, wanted, cancellation).ConfigureAwait(false);
            foreach ((Place place, float score) in await verifier.AlignAsync([.. found.Best.Skip(verdicts.Count)]).ConfigureAwait(false))
            {
                verdicts.Add(score >= LeastCandidateScore && await FollowAsync(place, placed).ConfigureAwait(false));
            }

            List<bool> lowerHalf = verdicts[(verdicts.Count / 2)..];
            bool isExhausted = found.Best.Count < Budget.PlacesPerTrack * wanted;
            if (isExhausted || lowerHalf.Count(isTrue => isTrue) < ThickShare * lowerHalf.Count)
            {
                return;
            }
        }
    }

    /// <summary>Records the copied stretches that a candidate has in the window, and says whether there were any.</summary>
    private async Task<bool> FollowAsync(Place candidate, PlacedWindow placed)
    {
        Agreement agreement = await CompareAsync(candidate.Track, candidate.Alignment.From(-placed.Start), placed.Start, placed.End).ConfigureAwait(false);
        bool isTrue = false;
        foreach (Stretch seed in agreement.Stretches(SeedPrice).Where(stretch => stretch.IsPromising))
        {
            List<Stretch> known = _found.GetValueOrDefault(candidate.Track) ?? [];
            if (known.Exists(stretch => stretch.Overlap(seed) > seed.Frames - SlackFrames && stretch.AgreesAt(seed.Middle, seed)))
            {
                isTrue = true;
                continue;
            }

            Stretch grown = await GrowAsync(candidate.Track, seed).ConfigureAwait(false);
            if (grown.IsCopy && await IsTimedAsync(candidate.Track, grown).ConfigureAwait(false))
            {
                _found[candidate.Track] = [.. known, await SettlePitchAsync(candidate.Track, grown).ConfigureAwait(false)];
                isTrue = true;
            }
        }

        return isTrue;
    }

    /// <summary>A longer stretch gives a more exact tempo, which in turn holds further.</summary>
    private async Task<Stretch> GrowAsync(TrackRef other, Stretch seed)
    {
        Stretch stretch = seed;
        int sharedPeaks = 0;
        while (true)
        {
            double reachFrames = Math.Max(stretch.Frames, LeastReachFrames);
            Agreement wider = await CompareAsync(other, stretch.Alignment, stretch.Start - reachFrames, stretch.End + reachFrames).ConfigureAwait(false);
            Stretch? grown = wider.Stretches(PriceForShare * seed.Share).Where(next => next.Overlap(seed) > 0).MaxBy(next => next.SharedPeaks);
            if (grown is null || grown.SharedPeaks <= sharedPeaks)
            {
                return stretch;
            }

            // Chance may carry a short copy on, and thin it out.
            if (stretch.IsCopy && !grown.IsCopy)
            {
                return stretch;
            }

            stretch = grown;
            sharedPeaks = grown.SharedPeaks;
        }
    }

    /// <summary>A held chord or a drone fits any other with its notes, and as well a moment earlier or later. A copy fits at one time only.</summary>
    private async Task<bool> IsTimedAsync(TrackRef other, Stretch stretch)
    {
        double heldShare = 0;
        foreach (int frames in MistimedFrames)
        {
            Agreement mistimed = await CompareAsync(other, stretch.Alignment.From(frames), stretch.Start, stretch.End).ConfigureAwait(false);
            heldShare += mistimed.Share / MistimedFrames.Length;
        }

        return stretch.Share - heldShare >= LeastTimedShare;
    }

    /// <summary>A shift of half a bin lets a peak lie in either of two bins, so it fits whatever a whole shift fits. If one bin has nearly all of them, the shift is whole.</summary>
    private async Task<Stretch> SettlePitchAsync(TrackRef other, Stretch stretch)
    {
        int[] wholeShifts = stretch.Alignment.Grid == 0 ? [] : [stretch.Alignment.HalfBins - 1, stretch.Alignment.HalfBins + 1];
        foreach (Alignment whole in wholeShifts.Select(halfBins => stretch.Alignment with { HalfBins = halfBins }))
        {
            Agreement agreement = await CompareAsync(other, whole, stretch.Start, stretch.End).ConfigureAwait(false);
            if (agreement.Share >= WholeShiftShare * stretch.Share)
            {
                return stretch with { Alignment = whole };
            }
        }

        return stretch;
    }

    private async Task<Agreement> CompareAsync(TrackRef other, Alignment alignment, double start, double end)
    {
        const int SpareFrames = 3;
        start = Math.Max(start, Math.Max(0, alignment.QueryFrame(0)));
        end = Math.Min(end, Math.Min(track.Record.Ref.Frames, alignment.QueryFrame(other.Frames)));
        var span = new TrackSpan(other, (int)alignment.ReferenceFrame(start) - SpareFrames, (int)alignment.ReferenceFrame(Math.Max(start, end)) + SpareFrames);
        PeakStretch stored = await catalog.Peaks.ReadAsync(span, cancellation).ConfigureAwait(false);
        var theirs = new List<Peak>();
        stored.Decode(theirs);
        return new Agreement(_peaks, [.. theirs], alignment, start, end);
    }
}
