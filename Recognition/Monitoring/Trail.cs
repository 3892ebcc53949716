using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Storage;

namespace Afp.Recognition.Monitoring;

/// <summary>An occurrence as the tracker reports it. The alignment counts from the input's first frame. There is no end in an announcement.</summary>
internal sealed record Sighting(Track Track, Alignment Alignment, long Start, long? End, double LogOdds, double Score)
{
    /// <summary>The track's frame at the end.</summary>
    public double ReferenceEnd { get; init; }

    /// <summary>The mean evidence at its peaks.</summary>
    public double Level { get; init; }
}

/// <summary>One place in one track that is being followed through the input.</summary>
internal sealed class Trail(TrackRef track, Alignment alignment, double logOdds)
{
    // A window's first frames lack context, and the window before has them with it.
    private const int EdgeFrames = 64;

    private bool _hasProfile;

    public TrackRef Track => track;

    /// <summary>As it lies now, counted from the input's first frame.</summary>
    public Alignment Alignment { get; set; } = alignment;

    /// <summary>As it lay at the start; a drifting tempo or a loop moves the other.</summary>
    public Alignment FirstAlignment { get; set; } = alignment;

    /// <summary>The evidence of the windows so far, taken together.</summary>
    public double RunningLogOdds { get; set; } = logOdds;

    public double BestLogOdds { get; set; } = logOdds;

    /// <summary>Set once the trail is believed.</summary>
    public Track? Confirmed { get; set; }

    public bool IsAnnounced { get; set; }

    public EvidenceProfile Profile { get; set; } = new();

    public Heard Heard => Profile.Heard;

    /// <summary>Its peaks in the latest window, as cells of the input.</summary>
    public HashSet<(long Time, int Bin)> LatestPeaks { get; } = [];

    /// <summary>Trails of other tracks with the same peaks: copies, or edits of one recording.</summary>
    public HashSet<Trail> Twins { get; } = [];

    /// <summary>Adds a window to the profile. Windows must come in order of time.</summary>
    public async Task TraceAsync(PeakCache peaks, PlacedWindow placed)
    {
        Alignment local = Alignment.From(placed.Start);
        var scorer = new PeakScorer();
        (await peaks.ReadAsync([Verifier.SpanOf(track, local, placed.Window.Frames)]).ConfigureAwait(false))[0].Decode(scorer.Peaks);
        float[] evidence = new float[placed.Window.Frames], weights = new float[placed.Window.Frames];
        scorer.AddProfile(placed.Window.View(local.Grid).BestMap, local, evidence, weights);
        int skip = _hasProfile && placed.Start > 0 ? Math.Min(EdgeFrames, evidence.Length) : 0;
        Profile.Set(placed.Start + skip, evidence.AsSpan(skip), weights.AsSpan(skip));
        _hasProfile = true;
        LatestPeaks.Clear();
        LatestPeaks.UnionWith(scorer.Peaks.Select(peak => ((long)Math.Floor(Alignment.QueryFrame(peak.Frame) / 4), peak.Bin + local.BinShift)));
    }

    public bool IsAt(Finding finding, PlacedWindow placed)
    {
        const double SameFrames = 8;
        double centre = placed.Window.Frames / 2.0;
        return finding.Track == track && Math.Abs(finding.Alignment.ReferenceFrame(centre) - Alignment.ReferenceFrame(placed.Start + centre)) < SameFrames;
    }

    public Sighting ToSighting(bool finished, long inputEnd)
    {
        long start = Math.Max(Heard.Start, (long)Math.Ceiling(FirstAlignment.QueryFrame(0)));
        long end = Math.Min(Math.Min(Heard.End, inputEnd), (long)Alignment.QueryFrame(track.Frames));
        return new(Confirmed!, FirstAlignment, start, finished ? Math.Max(start, end) : null, BestLogOdds, Heard.Score)
        {
            ReferenceEnd = Alignment.ReferenceFrame(end),
            Level = Heard.Evidence / (Heard.Weight + 1),
        };
    }
}
