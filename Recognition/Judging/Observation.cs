using Afp.Recognition.Verification;

namespace Afp.Recognition.Judging;

/// <summary>All that the acceptance rule knows of one place: how well it fits, and what it was picked from.</summary>
internal sealed record Observation : Measurement
{
    public Observation(Measurement measurement, double catalogHours)
        : base(measurement) => CatalogHours = catalogHours;

    public double CatalogHours { get; init; }

    /// <summary>Known once an index has sampled the background.</summary>
    public Rivals? Rivals { get; init; }
}

/// <summary>What the best wrong tracks reach: how well this window fits unrelated music of this catalogue, by luck.</summary>
/// <param name="Raw">Their mean strength on the raw map.</param>
/// <param name="Learned">The same on the learned map; 0 if there is none.</param>
internal sealed record Rivals(double Raw, double Learned);
