namespace Afp;

/// <summary>A picture of why a query matched: the constant-Q transform of up to twelve seconds of it, and its match's peaks there.</summary>
public sealed class Explanation
{
    internal Explanation(TimeSpan start, TimeSpan duration, int bins, float[] magnitudes, IReadOnlyList<ExpectedPeak> peaks)
    {
        Start = start;
        Duration = duration;
        Bins = bins;
        Magnitudes = magnitudes;
        Peaks = peaks;
    }

    /// <summary>Where in the query the picture begins.</summary>
    public TimeSpan Start { get; }

    /// <summary>How much of the query it shows.</summary>
    public TimeSpan Duration { get; }

    /// <summary>Its width, in steps of time.</summary>
    public int Frames => Magnitudes.Length / Bins;

    /// <summary>Its height, in steps of pitch.</summary>
    public int Bins { get; }

    /// <summary>Frame by frame, each from the lowest bin up.</summary>
    public ReadOnlyMemory<float> Magnitudes { get; }

    /// <summary>None if the query did not match.</summary>
    public IReadOnlyList<ExpectedPeak> Peaks { get; }
}

/// <summary>A peak of a matched track, where it lies in an <see cref="Explanation"/>.</summary>
/// <param name="Frame">Counted from the start of the picture.</param>
/// <param name="Bin">After a change of pitch, it may lie halfway between two bins.</param>
/// <param name="IsHeard">Whether the query shows it, or other sound masks it.</param>
public sealed record ExpectedPeak(double Frame, double Bin, bool IsHeard);
