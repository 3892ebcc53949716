using Afp.Fingerprint;

namespace Afp.Recognition.Duplicates;

/// <summary>A stretch of one track whose peaks another track has too.</summary>
/// <param name="Start">Its first frame.</param>
/// <param name="End">Its last.</param>
/// <param name="Alignment">How this track lies on the other.</param>
/// <param name="Surplus">By how much the peaks that coincide outweigh their price.</param>
/// <param name="Share">How much of both tracks' peaks coincide in it, by weight.</param>
internal sealed record Stretch(double Start, double End, Alignment Alignment, double Surplus, double Share)
{
    // Closer than this, two alignments are the same.
    private const double SameFrames = 4;

    public double Frames => End - Start;

    public double Middle => (Start + End) / 2;

    /// <summary>The same stretch, as the other track has it.</summary>
    public Stretch Mirrored => this with
    {
        Start = Alignment.ReferenceFrame(Start),
        End = Alignment.ReferenceFrame(End),
        Alignment = new Alignment(Alignment.QueryFrame(0), 1 / Alignment.Tempo, -Alignment.HalfBins),
    };

    /// <summary>The frames that both cover. Negative, it is the gap between them.</summary>
    public double Overlap(Stretch other) => Math.Min(End, other.End) - Math.Max(Start, other.Start);

    /// <summary>Whether both lead from this frame to the same place in the other track.</summary>
    public bool AgreesAt(double frame, Stretch other) => Math.Abs(Alignment.ReferenceFrame(frame) - other.Alignment.ReferenceFrame(frame)) < SameFrames;
}
