using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;

namespace Afp.Recognition.Verification;

/// <summary>Where a track is heard: from one frame up to another, with the weighted evidence and the squared weights of its peaks there.</summary>
internal readonly record struct Heard(long Start, long End, double Evidence, double SquaredWeights)
{
    /// <summary>The evidence on the raw map, which every window has on every grid, so that any two tracks can be compared by it.</summary>
    public double RawEvidence { get; init; }

    public long Frames => End - Start;

    public double Score => PeakScorer.Score(Evidence, SquaredWeights);

    /// <summary>The evidence at a peak of weight one, whatever the length.</summary>
    public double MeanEvidence => Evidence / (SquaredWeights + 1);

    public long Overlap(Heard other) => Math.Min(End, other.End) - Math.Max(Start, other.Start);

    /// <summary>This and a later stretch as one, with no evidence from between them.</summary>
    public Heard Through(Heard later) =>
        new(Start, Math.Max(End, later.End), Evidence + later.Evidence, SquaredWeights + later.SquaredWeights) { RawEvidence = RawEvidence + later.RawEvidence };

    /// <summary>Whether it leaves more than half of a window unexplained.</summary>
    public bool IsUnderHalfOf(QueryWindow window) => 2 * Frames < window.Frames;

    /// <summary>Whether a changed place rests on under a second of a longer query. Among all speeds and keys, some chord fits for so short a time.</summary>
    public bool IsMomentary(Place place, int queryFrames, double framesPerSecond)
    {
        (long start, long end) = Within(place, queryFrames);
        return !place.Alignment.IsUnchanged && end - start < Math.Min(framesPerSecond, queryFrames / 2.0);
    }

    /// <summary>The stretch, cut to where the track lies on the query. All of that, if the track is too faint to have a stretch.</summary>
    public (long Start, long End) Within(Place place, int queryFrames)
    {
        if (place.Pieces is not null)
        {
            return Frames == 0 ? (0, queryFrames) : (Start, Math.Min(End, queryFrames));
        }

        long first = Math.Clamp((long)Math.Ceiling(place.Alignment.QueryFrame(0)), 0, queryFrames);
        long last = Math.Clamp((long)place.Alignment.QueryFrame(place.Track.Frames), first, queryFrames);
        return Frames == 0 ? (first, last) : (Math.Clamp(Start, first, last), Math.Clamp(End, first, last));
    }
}
