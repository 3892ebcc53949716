using Afp.Storage;

namespace Afp.Recognition.Monitoring;

/// <summary>Keeps the open trails, and sees to it that each occurrence is reported once.</summary>
internal sealed class TrailBook(TrackerPolicy policy)
{
    // How long a track may go unheard before it is over: long enough for a talker to drown it.
    private const int PatienceFrames = 1100;

    // Once another track has taken over, or this one has run out, there is less reason to wait.
    private const int ShortPatienceFrames = 250;
    private const double TwinShare = 0.25;
    private const int RememberedTrails = 16;

    private readonly Queue<Trail> _reported = new();
    private readonly List<Sighting> _cutShort = [];
    private Snapshot? _seen;

    public List<Trail> Open { get; } = [];

    /// <summary>
    /// Another place in a track that is heard at the same time is the same occurrence: music repeats itself. The new
    /// place takes over, and also gives the start if all of the occurrence since <paramref name="historyStart"/> fits it better.
    /// </summary>
    public void Add(Trail fresh, long historyStart)
    {
        bool Coincides(Trail trail) => trail.Track == fresh.Track && 2 * trail.Heard.Overlap(fresh.Heard) > Math.Min(Math.Min(trail.Heard.Frames, fresh.Heard.Frames), 400);
        if (fresh.Heard.Frames == 0 || fresh.Heard.End <= ReportedUntil(fresh.Track) + (ShortPatienceFrames / 2))
        {
            return;
        }

        if (Open.Where(Coincides).MaxBy(trail => trail.BestLogOdds) is not { } same)
        {
            Open.Add(fresh);
            return;
        }

        bool fitsBetter = fresh.Heard.Evidence > same.Heard.Evidence && same.Heard.Start >= historyStart;
        if (fitsBetter || (fresh.BestLogOdds >= policy.ConfirmedLogOdds && fresh.Heard.End >= same.Heard.End))
        {
            (same.Alignment, same.RunningLogOdds, same.BestLogOdds) = (fresh.Alignment, fresh.RunningLogOdds, Math.Max(same.BestLogOdds, fresh.BestLogOdds));
            (same.FirstAlignment, same.Profile) = fitsBetter ? (fresh.Alignment, fresh.Profile) : (same.FirstAlignment, same.Profile);
        }
    }

    /// <summary>Where the track's last reported occurrence ended. A new one is not traced back into it.</summary>
    public long ReportedUntil(TrackRef track) => _reported.Where(trail => trail.Track == track).Select(trail => trail.Heard.End).DefaultIfEmpty(long.MinValue).Max();

    /// <summary>Ends the trails of tracks that have left the catalogue.</summary>
    public async Task ForgetRemovedAsync(CatalogReader catalog, Snapshot snapshot)
    {
        if (!ReferenceEquals(snapshot, _seen) && Open.Count > 0)
        {
            TrackRecord?[] records = await catalog.FindAsync([.. Open.Select(trail => trail.Track.Id)]).ConfigureAwait(false);
            HashSet<Trail> gone = [.. Open.Where((trail, i) => records[i]?.Ref != trail.Track)];
            _cutShort.AddRange(gone.Where(trail => trail.Confirmed is not null).Select(trail => trail.ToSighting(finished: true, long.MaxValue)));
            Open.RemoveAll(gone.Contains);
        }

        _seen = snapshot;
    }

    public List<Sighting> Announce()
    {
        PairTwins();
        var sightings = new List<Sighting>();
        foreach (Trail trail in Open.Where(trail => policy.Announces && trail is { Confirmed: not null, IsAnnounced: false }).OrderByDescending(trail => trail.Heard.Score))
        {
            if (!trail.Twins.Any(twin => twin.IsAnnounced))
            {
                trail.IsAnnounced = true;
                sightings.Add(trail.ToSighting(finished: false, long.MaxValue));
            }
        }

        return sightings;
    }

    public List<Sighting> Close(long now, bool atEnd)
    {
        PairTwins();
        Trail[] confirmed = [.. Open.Where(trail => trail.Confirmed is not null)];
        bool IsOver(Trail trail) => atEnd || now - trail.Heard.End > PatienceFrames || (now - trail.Heard.End > ShortPatienceFrames
            && (trail.Alignment.ReferenceFrame(now) > trail.Track.Frames + ShortPatienceFrames || confirmed.Any(other => other.Heard.End > trail.Heard.End + (2 * ShortPatienceFrames))));

        // Twins end together, so that the better one can be chosen and put first.
        Trail[] over = [.. confirmed.Where(trail => IsOver(trail) && trail.Twins.All(twin => !Open.Contains(twin) || IsOver(twin)))];
        List<Sighting> sightings = [.. _cutShort];
        _cutShort.Clear();
        foreach (Trail trail in over.OrderBy(trail => trail.Twins.Append(trail).Min(one => one.Heard.Start)).ThenByDescending(trail => trail.Heard.Score))
        {
            if (trail.IsAnnounced || !trail.Twins.Any(twin => Outdoes(twin, trail)))
            {
                sightings.AddRange(policy.Announces && !trail.IsAnnounced ? [trail.ToSighting(finished: false, now)] : []);
                sightings.Add(trail.ToSighting(finished: true, now));
            }

            Open.Remove(trail);
            _reported.Enqueue(trail);
        }

        while (_reported.Count > RememberedTrails)
        {
            _reported.Dequeue().Twins.Clear();
        }

        return sightings;
    }

    private static bool Outdoes(Trail twin, Trail trail) =>
        twin.Heard.Overlap(trail.Heard) > 0.8 * trail.Heard.Frames && (twin.Heard.Evidence, twin.Track.Id).CompareTo((trail.Heard.Evidence, trail.Track.Id)) > 0;

    private void PairTwins()
    {
        Trail[] confirmed = [.. Open.Where(trail => policy.DropsTwins && trail is { Confirmed: not null, LatestPeaks.Count: > 20 })];
        foreach (Trail trail in confirmed)
        {
            trail.Twins.UnionWith(confirmed.Where(other => other.Track != trail.Track
                && other.LatestPeaks.Count(trail.LatestPeaks.Contains) > TwinShare * Math.Min(other.LatestPeaks.Count, trail.LatestPeaks.Count)));
        }
    }
}
