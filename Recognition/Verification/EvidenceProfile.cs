using Afp.Recognition.Queries;

namespace Afp.Recognition.Verification;

/// <summary>How well a track's peaks fit, moment by moment. The stretch where it plays is the one with the greatest surplus over a price for each peak.</summary>
internal sealed class EvidenceProfile
{
    private const int CellFrames = 8;
    private const int MostCells = 8192;

    // The price is a share of the track's own mean evidence, within limits: above chance, and low enough to last through a fade.
    private const double PriceShare = 0.4;
    private const double LowestPrice = 0.14;
    private const double HighestPrice = 0.45;

    // From this price up, only clear sound pays on the raw map.
    private const double LowestRawPrice = 0.28;

    private SortedList<long, Cell> _cells = [];

    /// <summary>Whether the raw map may lengthen the stretch. The detector is a second or two slow to notice music that begins or ends abruptly.</summary>
    public bool TakesRawEdges { get; init; }

    public Heard Heard { get; private set; }

    public EvidenceProfile Copy() => new() { TakesRawEdges = TakesRawEdges, Heard = Heard, _cells = new(_cells) };

    /// <summary>Records how a scorer's peaks fit a window that begins at frame <paramref name="start"/>, less its first few frames.</summary>
    public void Add(PeakScorer scorer, QueryWindow window, Alignment alignment, long start = 0, int skippedFrames = 0)
    {
        QueryView view = window.View(alignment.Grid);
        float[] evidence = new float[window.Frames];
        float[] squaredWeights = new float[window.Frames];
        scorer.AddProfile(view.BestMap, alignment, evidence, squaredWeights);
        float[] rawEvidence = evidence;
        if (view.LearnedMap is not null)
        {
            rawEvidence = new float[window.Frames];
            scorer.AddProfile(view.RawMap, alignment, rawEvidence, new float[window.Frames]);
        }

        Set(start + skippedFrames, evidence.AsSpan(skippedFrames), squaredWeights.AsSpan(skippedFrames), rawEvidence.AsSpan(skippedFrames));
    }

    /// <summary>Records frames from <paramref name="start"/> on, replacing what was known of them.</summary>
    public void Set(long start, ReadOnlySpan<float> evidence, ReadOnlySpan<float> squaredWeights, ReadOnlySpan<float> rawEvidence)
    {
        Cell cell = default;
        for (int i = 0; i < evidence.Length; i++)
        {
            cell = new Cell(cell.Evidence + evidence[i], cell.SquaredWeights + squaredWeights[i], cell.RawEvidence + rawEvidence[i]);
            bool endsCell = i == evidence.Length - 1 || (start + i + 1) % CellFrames == 0;
            if (endsCell)
            {
                _cells[(start + i) / CellFrames] = cell;
                cell = default;
            }
        }

        Heard rough = BestStretch(LowestPrice, cell => cell.Evidence);
        Heard best = BestStretch(Math.Clamp(PriceShare * rough.MeanEvidence, LowestPrice, HighestPrice), cell => cell.Evidence);
        Heard = TakesRawEdges ? WithRawEdges(best) : best;
        if (_cells.Count > MostCells)
        {
            FoldOlderHalf();
        }
    }

    /// <summary>Forgets all but <see cref="Heard"/>, for when no more will be added.</summary>
    public void Freeze()
    {
        _cells.Clear();
        _cells.TrimExcess();
    }

    private static Heard StretchOf(long number, Cell cell) =>
        new(number * CellFrames, (number + 1) * CellFrames, cell.Evidence, cell.SquaredWeights) { RawEvidence = cell.RawEvidence };

    private Heard WithRawEdges(Heard heard)
    {
        double price = Math.Clamp(PriceShare * heard.RawEvidence / (heard.SquaredWeights + 1), LowestRawPrice, HighestPrice);
        Heard raw = BestStretch(price, cell => cell.RawEvidence);
        if (raw.Overlap(heard) <= 0 || raw.Overlap(heard) == raw.Frames)
        {
            return heard;
        }

        long start = Math.Min(raw.Start, heard.Start);
        long end = Math.Max(raw.End, heard.End);
        IEnumerable<Heard> cells = _cells.Select(cell => StretchOf(cell.Key, cell.Value));
        return cells.Where(cell => cell.Start >= start && cell.End <= end).Aggregate((run, cell) => run.Through(cell));
    }

    // Kadane's method: a run is dropped as soon as it no longer pays.
    private Heard BestStretch(double price, Func<Cell, double> evidenceOf)
    {
        Heard best = default;
        Heard run = default;
        double bestSurplus = 0;
        double surplus = 0;
        foreach ((long number, Cell cell) in _cells)
        {
            if (surplus <= 0)
            {
                run = new Heard(number * CellFrames, 0, 0, 0);
                surplus = 0;
            }

            run = run.Through(StretchOf(number, cell));
            surplus += evidenceOf(cell) - (price * cell.SquaredWeights);
            if (surplus > bestSurplus)
            {
                best = run;
                bestSurplus = surplus;
            }
        }

        return best;
    }

    // The older half can no longer change, so it becomes one cell at the start.
    private void FoldOlderHalf()
    {
        KeyValuePair<long, Cell>[] cells = [.. _cells];
        KeyValuePair<long, Cell>[] heard = Array.FindAll(cells[..(MostCells / 2)], cell => cell.Key * CellFrames >= Heard.Start);
        _cells.Clear();
        if (heard.Length > 0)
        {
            _cells[heard[0].Key] = new Cell(heard.Sum(cell => cell.Value.Evidence), heard.Sum(cell => cell.Value.SquaredWeights), heard.Sum(cell => cell.Value.RawEvidence));
        }

        foreach ((long number, Cell cell) in cells[(MostCells / 2)..])
        {
            _cells.Add(number, cell);
        }
    }

    private readonly record struct Cell(double Evidence, double SquaredWeights, double RawEvidence);
}
