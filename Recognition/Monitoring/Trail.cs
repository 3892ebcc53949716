using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Storage;

namespace Afp.Recognition.Monitoring;

/// <summary>One place in one track that is being followed through the input.</summary>
internal sealed class Trail(TrackRef track, Alignment alignment, double logOdds)
{
    // A window's first frames lack context, and the window before has them with it.
    private const int EdgeFrames = 64;

    // Closer than this, two alignments are the same.
    private const double SameFrames = 8;
    private const double SameTempo = 0.004;

    // The peaks of twins are compared to this many frames.
    private const int TwinCellFrames = 4;

    // A drifting tempo or a loop moves the alignment away from this one.
    private Alignment _firstAlignment = alignment;
    private EvidenceProfile _profile = new();
    private bool _isTraced;

    public TrackRef Track => track;

    /// <summary>As it lies now, counted from the input's first frame.</summary>
    public Alignment Alignment { get; set; } = alignment;

    /// <summary>The evidence of the windows so far, taken together.</summary>
    public double RunningLogOdds { get; set; } = logOdds;

    public double BestLogOdds { get; set; } = logOdds;

    /// <summary>Set once the trail is believed.</summary>
    public Track? Confirmed { get; set; }

    public bool IsAnnounced { get; set; }

    public Heard Heard => _profile.Heard;

    /// <summary>Its peaks in the latest window, as cells of the input.</summary>
    public HashSet<(long Time, int Bin)> LatestPeaks { get; } = [];

    /// <summary>Trails of other tracks with the same peaks: copies, or edits of one recording.</summary>
    public HashSet<Trail> Twins { get; } = [];

    public Place PlaceIn(PlacedWindow placed) => new(track, Alignment.From(placed.Start));

    /// <summary>Adds a window to the profile. Windows must come in order of time.</summary>
    public async Task TraceAsync(PeakCache peaks, PlacedWindow placed)
    {
        Place place = PlaceIn(placed);
        QueryWindow window = placed.Window;
        var scorer = new PeakScorer();
        PeakStretch stretch = await peaks.ReadAsync(place.SpanUnder(window.Frames)).ConfigureAwait(false);
        stretch.Decode(scorer.Peaks);

        int skipped = _isTraced && placed.Start > 0 ? Math.Min(EdgeFrames, window.Frames) : 0;
        _profile.Add(scorer, window, place.Alignment, placed.Start, skipped);
        _isTraced = true;

        LatestPeaks.Clear();
        foreach (Peak peak in scorer.Peaks)
        {
            LatestPeaks.Add(((long)Math.Floor(Alignment.QueryFrame(peak.Frame) / TwinCellFrames), peak.Bin + Alignment.BinShift));
        }
    }

    /// <summary>Whether a finding in this track has the trail's place, pitch and tempo.</summary>
    public bool IsAt(Finding finding, PlacedWindow placed)
    {
        double centre = placed.Window.Frames / 2.0;
        double apartFrames = Math.Abs(finding.Alignment.ReferenceFrame(centre) - Alignment.ReferenceFrame(placed.Start + centre));
        return apartFrames < SameFrames && finding.Alignment.HalfBins == Alignment.HalfBins && Math.Abs(finding.Alignment.Tempo - Alignment.Tempo) < SameTempo;
    }

    /// <summary>Goes on from another place in the same track.</summary>
    public void ContinueAs(Trail other)
    {
        Alignment = other.Alignment;
        RunningLogOdds = other.RunningLogOdds;
        BestLogOdds = Math.Max(BestLogOdds, other.BestLogOdds);
    }

    /// <summary>Takes another place's account of how it began.</summary>
    public void BeginAs(Trail other)
    {
        _firstAlignment = other.Alignment;
        _profile = other._profile;
    }

    public Sighting Begun() => Ended() with { End = null };

    /// <summary>The stretch in which it was heard, cut to the track and to the input.</summary>
    public Sighting Ended(long inputEnd = long.MaxValue)
    {
        long trackStart = (long)Math.Ceiling(_firstAlignment.QueryFrame(0));
        long trackEnd = (long)Alignment.QueryFrame(track.Frames);
        long start = Math.Max(Heard.Start, trackStart);
        long end = Math.Min(Heard.End, Math.Min(inputEnd, trackEnd));
        return new Sighting(Confirmed!, _firstAlignment, start, Math.Max(start, end), BestLogOdds, Heard.Score)
        {
            ReferenceEnd = Alignment.ReferenceFrame(end),
            MeanEvidence = Heard.MeanEvidence,
        };
    }
}
