namespace Afp.Fingerprint;

/// <summary>A point of a spectrogram that competes with those around it. Lists of points are ordered by frame, then bin.</summary>
internal interface IRankedPoint
{
    int Frame { get; }

    int Bin { get; }

    /// <summary>Of two points of one kind, the one with more merit wins. Its unit depends on the kind.</summary>
    float Merit { get; }
}

/// <summary>A cell of a map that no cell nearby exceeds, with the map's value there.</summary>
internal readonly record struct Maximum(int Frame, int Bin, float Height) : IRankedPoint
{
    float IRankedPoint.Merit => Height;
}

/// <summary>A final peak, as a catalogue stores it, with how much it counts in a score.</summary>
internal readonly record struct Peak(int Frame, int Bin, float Weight) : IRankedPoint
{
    float IRankedPoint.Merit => Weight;
}

/// <summary>A peak of a query, with the natural log of the chance that the clean music has a landmark there.</summary>
internal readonly record struct QueryPeak(int Frame, int Bin, float LogChance) : IRankedPoint
{
    // A peak of this weight stands out so far that noise hardly ever makes one.
    private const float SureWeight = 2.5f;

    float IRankedPoint.Merit => LogChance;

    public static QueryPeak OfLandmark(Peak peak) => new(peak.Frame, peak.Bin, 2 * MathF.Log(Math.Min(peak.Weight / SureWeight, 1)));
}
