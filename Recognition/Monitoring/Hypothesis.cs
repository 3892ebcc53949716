using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Verification;

namespace Afp.Recognition.Monitoring;

/// <summary>One place in one track that is being followed through the input.</summary>
internal sealed class Hypothesis(TrackRef track, Alignment alignment, double logOdds)
{
    // A window's first frames lack context, and the window before has them with it.
    private const int EdgeFrames = 64;

    // Closer than this, two alignments are the same.
    private const double SameFrames = 8;
    private const double SameTempo = 0.004;

    // A play goes on after a break of up to this, at most this much further into the track or this much back.
    private const int LongestBreakFrames = 640;
    private const int FurthestSkipFrames = 640;
    private const int FurthestBackFrames = 160;

    // A drifting tempo or a loop moves the alignment away from this one.
    private Alignment _firstAlignment = alignment;
    private EvidenceProfile _profile = new() { TakesRawEdges = true };
    private Heard? _beforeBreak;
    private long _breakFrames;
    private bool _isTraced;

    public TrackRef Track { get; set; } = track;

    /// <summary>Its occurrence begins no sooner than this, wherever it was heard.</summary>
    public long EarliestFrame { get; set; } = long.MinValue;

    /// <summary>As it lies now, counted from the input's first frame.</summary>
    public Alignment Alignment { get; set; } = alignment;

    /// <summary>The evidence of the windows so far, taken together.</summary>
    public double RunningLogOdds { get; set; } = logOdds;

    public double BestLogOdds { get; set; } = logOdds;

    /// <summary>Set once the hypothesis is believed.</summary>
    public Track? Confirmed { get; set; }

    public bool IsAnnounced { get; set; }

    public Heard Heard => _beforeBreak?.Through(_profile.Heard) ?? _profile.Heard;

    /// <summary>For how long it was heard, less its breaks.</summary>
    public long PlayedFrames => Heard.Frames - _breakFrames;

    public Support Support { get; private set; } = new();

    /// <summary>Hypotheses of other <see cref="Versions"/> of its recording.</summary>
    public HashSet<Hypothesis> OtherVersions { get; private set; } = [];

    public Place PlaceIn(PlacedWindow placed) => new(Track, Alignment.From(placed.Start));

    public Hypothesis CopyWithoutOtherVersions()
    {
        var copy = (Hypothesis)MemberwiseClone();
        copy._profile = _profile.Copy();
        copy.Support = Support.Copy();
        copy.OtherVersions = [];
        return copy;
    }

    /// <summary>Adds a window to the profile. Windows must come in order of time.</summary>
    public async Task TraceAsync(PeakCache peaks, PlacedWindow placed, CancellationToken cancellation)
    {
        Place place = PlaceIn(placed);
        QueryWindow window = placed.Window;
        var scorer = new PeakScorer();
        PeakStretch stretch = await peaks.ReadAsync(place.SpanUnder(window.Frames), cancellation).ConfigureAwait(false);
        stretch.Decode(scorer.Peaks);

        int skipped = _isTraced && placed.Start > 0 ? Math.Min(EdgeFrames, window.Frames) : 0;
        _profile.Add(scorer, window, place.Alignment, placed.Start, skipped);
        _isTraced = true;
        Support.Add(scorer.Peaks, window.View(place.Alignment.Grid).BestMap, place.Alignment, placed.Start);
    }

    /// <summary>Whether a finding in this track has the hypothesis's place, pitch and tempo.</summary>
    public bool IsAt(Finding finding, PlacedWindow placed)
    {
        double centre = placed.Window.Frames / 2.0;
        double apartFrames = Math.Abs(finding.Alignment.ReferenceFrame(centre) - Alignment.ReferenceFrame(placed.Start + centre));
        bool hasSameTempo = Math.Abs(finding.Alignment.Tempo - Alignment.Tempo) < SameTempo;
        return apartFrames < SameFrames && hasSameTempo && finding.Alignment.HalfBins == Alignment.HalfBins;
    }

    /// <summary>Goes on from another place in the same track.</summary>
    public void ContinueAs(Hypothesis other)
    {
        Alignment = other.Alignment;
        RunningLogOdds = other.RunningLogOdds;
        BestLogOdds = Math.Max(BestLogOdds, other.BestLogOdds);
    }

    /// <summary>Takes another place's account of how it began.</summary>
    public void BeginAs(Hypothesis other)
    {
        _firstAlignment = other.Alignment;
        _profile = other._profile;
        _beforeBreak = null;
        _breakFrames = 0;
    }

    /// <summary>Whether a later hypothesis is this play going on, after sound was lost, held up or doubled.</summary>
    public bool IsResumedBy(Hypothesis later)
    {
        bool isAlike = later.Track == Track && Math.Abs(later.Alignment.HalfBins - Alignment.HalfBins) <= 1;
        if (!isAlike || later.Heard.Start <= Heard.Start || later.Heard.End <= Heard.End)
        {
            return false;
        }

        // In music that loops, the alignment may since have moved to another repeat.
        long breakFrames = later.Heard.Start - Heard.End;
        return breakFrames <= LongestBreakFrames && (GoesOnFrom(Alignment) || GoesOnFrom(_firstAlignment));

        bool GoesOnFrom(Alignment known)
        {
            double skippedFrames = later._firstAlignment.ReferenceFrame(later.Heard.Start) - known.ReferenceFrame(Heard.End);

            // Going back over half of what was heard is playing it again.
            return -skippedFrames < Math.Min(FurthestBackFrames, Heard.Frames / 2.0) && skippedFrames - breakFrames <= FurthestSkipFrames;
        }
    }

    /// <summary>Takes in the hypothesis that resumes it.</summary>
    public void ResumeAs(Hypothesis later)
    {
        _breakFrames += later._breakFrames + Math.Max(0, later.Heard.Start - Heard.End);
        _beforeBreak = later._beforeBreak is { } between ? Heard.Through(between) : Heard;
        _profile = later._profile;
        IsAnnounced |= later.IsAnnounced;
        ContinueAs(later);
    }

    /// <summary>Frees what is needed only to follow it. Where it was heard is still known.</summary>
    public void Retire()
    {
        Support = new();
        _profile.Freeze();
    }

    public Sighting Begun() => Ended() with { End = null };

    /// <summary>The stretch in which it was heard, cut to the track and to the input.</summary>
    public Sighting Ended(long inputEnd = long.MaxValue)
    {
        long trackStart = (long)Math.Ceiling(_firstAlignment.QueryFrame(0));
        long trackEnd = (long)Alignment.QueryFrame(Track.Frames);
        long start = Math.Max(Heard.Start, Math.Max(trackStart, EarliestFrame));
        long end = Math.Min(Heard.End, Math.Min(inputEnd, trackEnd));
        return new Sighting(Confirmed!, _firstAlignment, start, Math.Max(start, end), BestLogOdds, Heard.Score);
    }
}
