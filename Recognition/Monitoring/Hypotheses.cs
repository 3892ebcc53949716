namespace Afp.Recognition.Monitoring;

/// <summary>Keeps the open hypotheses, and sees to it that each occurrence is reported once.</summary>
internal sealed class Hypotheses(TrackerPolicy policy)
{
    // How long a track may go unheard before it is over: long enough for a talker to drown it.
    private const int PatienceFrames = 1100;

    // Once another track has taken over, or this one has run out, there is less reason to wait.
    private const int ShortPatienceFrames = 250;

    // Two hypotheses of a track are one occurrence if they overlap by this much, or by half of the shorter.
    private const int CoincidingFrames = 200;

    private const int MostFaintHypotheses = 6;
    private const int RememberedHypotheses = 16;

    private readonly List<Hypothesis> _open = [];
    private readonly List<Hypothesis> _reported = [];
    private readonly List<Sighting> _cutShort = [];
    private Snapshot? _seen;

    public IReadOnlyList<Hypothesis> Open => _open;

    /// <summary>One that can be changed without changing this. Hypotheses that are no longer open are shared, since nothing changes them.</summary>
    public Hypotheses Copy()
    {
        Dictionary<Hypothesis, Hypothesis> copies = _open.ToDictionary(play => play, play => play.CopyWithoutOtherVersions());
        foreach ((Hypothesis play, Hypothesis copy) in copies)
        {
            copy.OtherVersions.UnionWith(play.OtherVersions.Select(version => copies.GetValueOrDefault(version, version)));
        }

        var hypotheses = new Hypotheses(policy) { _seen = _seen };
        hypotheses._open.AddRange(_open.Select(play => copies[play]));
        hypotheses._reported.AddRange(_reported);
        hypotheses._cutShort.AddRange(_cutShort);
        return hypotheses;
    }

    /// <summary>
    /// Another place in a track that is heard at the same time is the same occurrence: music repeats itself. The new
    /// place takes over, and also gives the start if all of the occurrence since <paramref name="historyStart"/> fits it better.
    /// </summary>
    public void Add(Hypothesis fresh, long historyStart)
    {
        bool isReported = fresh.Heard.End <= ReportedUntil(fresh.Track) + (ShortPatienceFrames / 2);
        if (fresh.Heard.Frames == 0 || isReported)
        {
            return;
        }

        // The track was removed while it played, and added again. The seconds up to its removal have been reported.
        fresh.EarliestFrame = ReportedUntil(play => play.Track.Id == fresh.Track.Id && play.Track != fresh.Track);
        Hypothesis? same = _open.Where(play => Coincide(play, fresh)).MaxBy(play => play.BestLogOdds);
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

    /// <summary>Call this when hypotheses have grown or been confirmed. It pairs versions, and makes one occurrence of a play that was broken.</summary>
    public void Relate()
    {
        PairVersions();
        foreach (Hypothesis later in _open.Where(play => play.Confirmed is not null).OrderBy(play => play.Heard.Start).ToList())
        {
            IEnumerable<Hypothesis> broken = _open.Where(play => play.Confirmed is not null && play.IsResumedBy(later) && !Versions.WasShorterVersion(play));
            if (broken.MaxBy(play => play.Heard.End) is { } earlier)
            {
                earlier.ResumeAs(later);
                _open.Remove(later);
                _open.ForEach(play => play.OtherVersions.Remove(later));
            }
        }
    }

    /// <summary>Where the track's last reported occurrence ended. A new one is not traced back into it.</summary>
    public long ReportedUntil(TrackRef track) => ReportedUntil(play => play.Track.Id == track.Id);

    /// <summary>Of the hypotheses that are not believed yet, keeps only the likeliest few.</summary>
    public void DropFaint(double leastLogOdds)
    {
        HashSet<Hypothesis> kept =
        [
            .. _open.Where(play => play.Confirmed is null && play.RunningLogOdds >= leastLogOdds)
                .OrderByDescending(play => play.RunningLogOdds)
                .Take(MostFaintHypotheses),
        ];
        _open.RemoveAll(play => play.Confirmed is null && !kept.Contains(play));
    }

    public void DropUnconfirmed(TrackRef track) => _open.RemoveAll(play => play.Track == track && play.Confirmed is null);

    /// <summary>Ends the hypotheses of tracks that have left the catalogue. One whose track was ingested anew goes on with the new peaks.</summary>
    public async Task FollowCatalogAsync(CatalogReader catalog, Snapshot snapshot, CancellationToken cancellation)
    {
        Hypothesis[] plays = ReferenceEquals(snapshot, _seen) ? [] : [.. _open];
        _seen = snapshot;
        if (plays.Length == 0)
        {
            return;
        }

        TrackRecord?[] records = await catalog.FindAsync([.. plays.Select(play => play.Track.Id)], cancellation).ConfigureAwait(false);
        foreach ((Hypothesis play, TrackRecord? record) in plays.Zip(records))
        {
            if (record is not null)
            {
                play.Track = record.Ref;
            }
            else if (play.Confirmed is null)
            {
                _open.Remove(play);
            }
            else
            {
                _cutShort.Add(play.Ended());
                Retire(play);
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
        foreach (Hypothesis play in _open.Where(play => play.Confirmed is not null).OrderByDescending(Versions.Fit))
        {
            if (!play.IsAnnounced && !play.OtherVersions.Any(version => version.IsAnnounced))
            {
                play.IsAnnounced = true;
                sightings.Add(play.Begun());
            }
        }

        return sightings;
    }

    /// <summary>The occurrences that are over by frame <paramref name="now"/>; at the end of the input, all of them.</summary>
    public List<Sighting> Close(long now, bool atEnd)
    {
        bool IsClosing(Hypothesis play) => atEnd || IsOver(play, now);

        // Versions end together, so that the one that was played can be chosen.
        Hypothesis[] closing =
        [
            .. _open.Where(play => play.Confirmed is not null && IsClosing(play) && play.OtherVersions.Where(_open.Contains).All(IsClosing))
                .OrderBy(play => play.OtherVersions.Append(play).Min(one => one.Heard.Start))
                .ThenByDescending(play => play.Heard.Score),
        ];
        List<Sighting> sightings = [.. _cutShort, .. closing.SelectMany(play => Report(play, now))];
        _cutShort.Clear();
        Array.ForEach(closing, Retire);
        while (_reported.Count > RememberedHypotheses)
        {
            _reported[0].OtherVersions.Clear();
            _reported.RemoveAt(0);
        }

        return sightings;
    }

    private static bool Coincide(Hypothesis one, Hypothesis other)
    {
        long shorterFrames = Math.Min(one.Heard.Frames, other.Heard.Frames);
        return one.Track == other.Track && one.Heard.Overlap(other.Heard) > Math.Min(shorterFrames / 2.0, CoincidingFrames);
    }

    private long ReportedUntil(Func<Hypothesis, bool> counts) =>
        _reported.Where(counts).Select(play => play.Heard.End).DefaultIfEmpty(long.MinValue).Max();

    private void Retire(Hypothesis play)
    {
        play.Retire();
        _open.Remove(play);
        _reported.Add(play);
    }

    private bool IsOver(Hypothesis play, long now)
    {
        long unheardFrames = now - play.Heard.End;
        if (unheardFrames <= ShortPatienceFrames)
        {
            return false;
        }

        bool hasRunOut = play.Alignment.ReferenceFrame(now) > play.Track.Frames + ShortPatienceFrames;
        bool isSucceeded = _open.Any(other => other.Confirmed is not null && other.Heard.End > play.Heard.End + (2 * ShortPatienceFrames));
        return unheardFrames > PatienceFrames || hasRunOut || isSucceeded;
    }

    private List<Sighting> Report(Hypothesis play, long now)
    {
        if (Versions.IsOutdone(play))
        {
            return [];
        }

        return policy.Announces && !play.IsAnnounced ? [play.Begun(), play.Ended(now)] : [play.Ended(now)];
    }

    private void PairVersions()
    {
        if (!policy.IsMonitor)
        {
            return;
        }

        List<Hypothesis> confirmed = _open.FindAll(play => play.Confirmed is not null);
        foreach (Hypothesis play in confirmed)
        {
            play.OtherVersions.UnionWith(confirmed.Where(other => !play.OtherVersions.Contains(other) && Versions.AreOfOneRecording(play, other)));
        }
    }
}
