namespace Afp.Recognition.Monitoring;

/// <summary>Where a track is heard: from one frame up to another, with the evidence and the squared weights of its peaks there.</summary>
internal readonly record struct Heard(long Start, long End, double Evidence, double Weight)
{
    public long Frames => End - Start;

    public double Score => Evidence / Math.Sqrt(Weight + 20);

    public long Overlap(Heard other) => Math.Min(End, other.End) - Math.Max(Start, other.Start);
}

/// <summary>How well a track's peaks fit, moment by moment. The stretch where it plays is the one with the greatest surplus over a price for each peak.</summary>
internal sealed class EvidenceProfile
{
    private const int CellFrames = 8;
    private const int MostCells = 8192;

    // The price is a share of the track's own level, within limits: above chance, and low enough to last through a fade.
    private const double PriceShare = 0.4;
    private const double LowestPrice = 0.14;
    private const double HighestPrice = 0.45;

    private readonly SortedList<long, (double Evidence, double Weight)> _cells = [];

    public Heard Heard { get; private set; }

    /// <summary>Records frames from <paramref name="start"/> on, replacing what was known of them.</summary>
    public void Set(long start, ReadOnlySpan<float> evidence, ReadOnlySpan<float> weights)
    {
        for (int i = 0; i < evidence.Length; i++)
        {
            long cell = (start + i) / CellFrames;
            (double sum, double weight) = i == 0 || (start + i) % CellFrames == 0 ? default : _cells[cell];
            _cells[cell] = (sum + evidence[i], weight + weights[i]);
        }

        Heard rough = BestStretch(LowestPrice);
        Heard = BestStretch(Math.Clamp(PriceShare * rough.Evidence / (rough.Weight + 1), LowestPrice, HighestPrice));
        if (_cells.Count > MostCells)
        {
            Settle();
        }
    }

    private Heard BestStretch(double price)
    {
        Heard best = default, run = default;
        double bestSurplus = 0, surplus = 0;
        foreach ((long cell, (double evidence, double weight)) in _cells)
        {
            (run, surplus) = surplus > 0 ? (run, surplus) : (new Heard(cell * CellFrames, 0, 0, 0), 0);
            run = new Heard(run.Start, (cell + 1) * CellFrames, run.Evidence + evidence, run.Weight + weight);
            surplus += evidence - (price * weight);
            (best, bestSurplus) = surplus > bestSurplus ? (run, surplus) : (best, bestSurplus);
        }

        return best;
    }

    // The older half can no longer change, so it becomes one cell at the start.
    private void Settle()
    {
        KeyValuePair<long, (double Evidence, double Weight)>[] cells = [.. _cells];
        var inside = cells[..(MostCells / 2)].Where(cell => cell.Key * CellFrames >= Heard.Start).ToList();
        _cells.Clear();
        if (inside.Count > 0)
        {
            _cells[inside[0].Key] = (inside.Sum(cell => cell.Value.Evidence), inside.Sum(cell => cell.Value.Weight));
        }

        Array.ForEach(cells[(MostCells / 2)..], cell => _cells.Add(cell.Key, cell.Value));
    }
}
