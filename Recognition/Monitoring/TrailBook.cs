using Afp.Storage;

namespace Afp.Recognition.Monitoring;

/// <summary>Keeps the open trails, and sees to it that each occurrence is reported once.</summary>
internal sealed class TrailBook(TrackerPolicy policy)
{
    // How long a track may go unheard before it is over: long enough for a talker to drown it.
    private const int PatienceFrames = 1100;

    // Once another track has taken over, or this one has run out, there is less reason to wait.
    private const int ShortPatienceFrames = 250;

    // Two trails of a track are one occurrence if they overlap by this much, or by half of the shorter.
    private const int CoincidingFrames = 200;

    private const int MostFaintTrails = 6;
    private const int RememberedTrails = 16;

    private readonly List<Trail> _open = [];
    private readonly List<Trail> _reported = [];
    private readonly List<Sighting> _cutShort = [];
    private Snapshot? _seen;

    public IReadOnlyList<Trail> Open => _open;

    /// <summary>One that can be changed without changing this. Trails that are no longer open are shared, since nothing changes them.</summary>
    public TrailBook Copy()
    {
        Dictionary<Trail, Trail> copies = _open.ToDictionary(trail => trail, trail => trail.CopyWithoutTwins());
        foreach ((Trail trail, Trail copy) in copies)
        {
            copy.Twins.UnionWith(trail.Twins.Select(twin => copies.GetValueOrDefault(twin, twin)));
        }

        var book = new TrailBook(policy) { _seen = _seen };
        book._open.AddRange(_open.Select(trail => copies[trail]));
        book._reported.AddRange(_reported);
        book._cutShort.AddRange(_cutShort);
        return book;
    }

    /// <summary>
    /// Another place in a track that is heard at the same time is the same occurrence: music repeats itself. The new
    /// place takes over, and also gives the start if all of the occurrence since <paramref name="historyStart"/> fits it better.
    /// </summary>
    public void Add(Trail fresh, long historyStart)
    {
        bool isReported = fresh.Heard.End <= ReportedUntil(fresh.Track) + (ShortPatienceFrames / 2);
        if (fresh.Heard.Frames == 0 || isReported)
        {
            return;
        }

        // The track was removed while it played, and added again. The seconds up to its removal have been reported.
        fresh.EarliestFrame = ReportedUntil(trail => trail.Track.Id == fresh.Track.Id && trail.Track != fresh.Track);
        Trail? same = _open.Where(trail => Coincide(trail, fresh)).MaxBy(trail => trail.BestLogOdds);
        if (same is null)
        {
            _open.Add(fresh);
            return;
        }

        bool fitsBetter = fresh.Heard.Evidence > same.Heard.Evidence && same.Heard.Start >= historyStart;
        bool carriesOn = fresh.BestLogOdds >= policy.ConfirmedLogOdds && fresh.Heard.End >= same.Heard.End;
        if (fitsBetter || carriesOn)
        {
            same.ContinueAs(fresh);
        }

        if (fitsBetter)
        {
            same.BeginAs(fresh);
        }
    }

    /// <summary>Call this when trails have grown or been confirmed. It pairs twins, and makes one occurrence of a play that was broken.</summary>
    public void Relate()
    {
        PairTwins();
        foreach (Trail later in _open.Where(trail => trail.Confirmed is not null).OrderBy(trail => trail.Heard.Start).ToList())
        {
            IEnumerable<Trail> broken = _open.Where(trail => trail.Confirmed is not null && trail.IsResumedBy(later) && !Versions.WasShorterVersion(trail));
            if (broken.MaxBy(trail => trail.Heard.End) is { } earlier)
            {
                earlier.ResumeAs(later);
                _open.Remove(later);
                _open.ForEach(trail => trail.Twins.Remove(later));
            }
        }
    }

    /// <summary>Where the track's last reported occurrence ended. A new one is not traced back into it.</summary>
    public long ReportedUntil(TrackRef track) => ReportedUntil(trail => trail.Track.Id == track.Id);

    /// <summary>Of the trails that are not believed yet, keeps only the likeliest few.</summary>
    public void DropFaintTrails(double leastLogOdds)
    {
        HashSet<Trail> kept =
        [
            .. _open.Where(trail => trail.Confirmed is null && trail.RunningLogOdds >= leastLogOdds)
                .OrderByDescending(trail => trail.RunningLogOdds)
                .Take(MostFaintTrails),
        ];
        _open.RemoveAll(trail => trail.Confirmed is null && !kept.Contains(trail));
    }

    public void DropUnconfirmed(TrackRef track) => _open.RemoveAll(trail => trail.Track == track && trail.Confirmed is null);

    /// <summary>Ends the trails of tracks that have left the catalogue. One whose track was ingested anew goes on with the new peaks.</summary>
    public async Task FollowCatalogAsync(CatalogReader catalog, Snapshot snapshot, CancellationToken cancellation)
    {
        Trail[] trails = ReferenceEquals(snapshot, _seen) ? [] : [.. _open];
        _seen = snapshot;
        if (trails.Length == 0)
        {
            return;
        }

        TrackRecord?[] records = await catalog.FindAsync([.. trails.Select(trail => trail.Track.Id)], cancellation).ConfigureAwait(false);
        foreach ((Trail trail, TrackRecord? record) in trails.Zip(records))
        {
            if (record is not null)
            {
                trail.Track = record.Ref;
            }
            else if (trail.Confirmed is null)
            {
                _open.Remove(trail);
            }
            else
            {
                _cutShort.Add(trail.Ended());
                Retire(trail);
            }
        }
    }

    /// <summary>The occurrences that have begun since the last call, if the policy asks for them.</summary>
    public List<Sighting> Announce()
    {
        if (!policy.Announces)
        {
            return [];
        }

        var sightings = new List<Sighting>();
        foreach (Trail trail in _open.Where(trail => trail.Confirmed is not null).OrderByDescending(Versions.Fit))
        {
            if (!trail.IsAnnounced && !trail.Twins.Any(twin => twin.IsAnnounced))
            {
                trail.IsAnnounced = true;
                sightings.Add(trail.Begun());
            }
        }

        return sightings;
    }

    /// <summary>The occurrences that are over by frame <paramref name="now"/>; at the end of the input, all of them.</summary>
    public List<Sighting> Close(long now, bool atEnd)
    {
        bool IsClosing(Trail trail) => atEnd || IsOver(trail, now);

        // Twins end together, so that the one that was played can be chosen.
        Trail[] closing =
        [
            .. _open.Where(trail => trail.Confirmed is not null && IsClosing(trail) && trail.Twins.Where(_open.Contains).All(IsClosing))
                .OrderBy(trail => trail.Twins.Append(trail).Min(one => one.Heard.Start))
                .ThenByDescending(trail => trail.Heard.Score),
        ];
        List<Sighting> sightings = [.. _cutShort, .. closing.SelectMany(trail => Report(trail, now))];
        _cutShort.Clear();
        Array.ForEach(closing, Retire);
        while (_reported.Count > RememberedTrails)
        {
            _reported[0].Twins.Clear();
            _reported.RemoveAt(0);
        }

        return sightings;
    }

    private static bool Coincide(Trail one, Trail other)
    {
        long shorterFrames = Math.Min(one.Heard.Frames, other.Heard.Frames);
        return one.Track == other.Track && one.Heard.Overlap(other.Heard) > Math.Min(shorterFrames / 2.0, CoincidingFrames);
    }

    private long ReportedUntil(Func<Trail, bool> counts) => _reported.Where(counts).Select(trail => trail.Heard.End).DefaultIfEmpty(long.MinValue).Max();

    private void Retire(Trail trail)
    {
        trail.Retire();
        _open.Remove(trail);
        _reported.Add(trail);
    }

    private bool IsOver(Trail trail, long now)
    {
        long unheardFrames = now - trail.Heard.End;
        if (unheardFrames <= ShortPatienceFrames)
        {
            return false;
        }

        bool hasRunOut = trail.Alignment.ReferenceFrame(now) > trail.Track.Frames + ShortPatienceFrames;
        bool isSucceeded = _open.Any(other => other.Confirmed is not null && other.Heard.End > trail.Heard.End + (2 * ShortPatienceFrames));
        return unheardFrames > PatienceFrames || hasRunOut || isSucceeded;
    }

    private List<Sighting> Report(Trail trail, long now)
    {
        if (Versions.IsOutdone(trail))
        {
            return [];
        }

        return policy.Announces && !trail.IsAnnounced ? [trail.Begun(), trail.Ended(now)] : [trail.Ended(now)];
    }

    private void PairTwins()
    {
        if (!policy.DropsTwins)
        {
            return;
        }

        List<Trail> confirmed = _open.FindAll(trail => trail.Confirmed is not null);
        foreach (Trail trail in confirmed)
        {
            trail.Twins.UnionWith(confirmed.Where(other => !trail.Twins.Contains(other) && Versions.AreTwins(trail, other)));
        }
    }
}
