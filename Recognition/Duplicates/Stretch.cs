using Afp.Fingerprint;

namespace Afp.Recognition.Duplicates;

/// <summary>A stretch of one track whose peaks another track has too.</summary>
/// <param name="Start">Its first frame.</param>
/// <param name="End">Its last.</param>
/// <param name="Alignment">How this track lies on the other.</param>
/// <param name="SharedPeaks">How many peaks coincide in it.</param>
/// <param name="Share">What share of the tracks' peaks that is.</param>
internal sealed record Stretch(double Start, double End, Alignment Alignment, int SharedPeaks, double Share)
{
    // Unrelated music in one key and tempo shares up to three peaks in ten for long, and far more for a chord or two.
    private const double LongChanceShare = 0.33;
    private const double LuckyPeaks = 15;
    private const int LeastCopiedPeaks = 50;

    // Closer than this, two alignments are the same.
    private const double SameFrames = 4;

    public double Frames => End - Start;

    public double Middle => (Start + End) / 2;

    /// <summary>Whether it is more than other music has in common. The duplicates benchmark checks both sides of this bar.</summary>
    public bool IsCopy => SharedPeaks >= LeastCopiedPeaks && Share >= LongChanceShare + (LuckyPeaks / SharedPeaks);

    /// <summary>Whether it may be a piece of a copy, cut short by a window or by a tempo that is not exact yet.</summary>
    public bool IsPromising => Share >= LongChanceShare + (LuckyPeaks / 3 / SharedPeaks);

    /// <summary>The same stretch, as the other track has it.</summary>
    public Stretch Mirrored => this with
    {
        Start = Alignment.ReferenceFrame(Start),
        End = Alignment.ReferenceFrame(End),
        Alignment = new Alignment(Alignment.QueryFrame(0), 1 / Alignment.Tempo, -Alignment.HalfBins),
    };

    public bool Holds(double frame) => frame >= Start && frame <= End;

    /// <summary>The frames that both cover. Negative, it is the gap between them.</summary>
    public double Overlap(Stretch other) => Math.Min(End, other.End) - Math.Max(Start, other.Start);

    /// <summary>Whether both lead from this frame to the same place in the other track.</summary>
    public bool AgreesAt(double frame, Stretch other) => Math.Abs(Alignment.ReferenceFrame(frame) - other.Alignment.ReferenceFrame(frame)) < SameFrames;
}
