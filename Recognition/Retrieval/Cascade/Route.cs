namespace Afp.Recognition.Retrieval.Cascade;

/// <summary>A query's way through a track, in pieces that each lie at one offset.</summary>
/// <param name="Pieces">In order, with no gaps.</param>
/// <param name="Best">The one with the most evidence.</param>
internal sealed record Route(IReadOnlyList<Piece> Pieces, Piece Best)
{
    private const int CellFrames = 16;

    // Half of what a peak of weight one shows in a faint recording, so that dense peaks do not win by their number.
    private const float PeakPrice = 0.2f;

    // A jump must gain about as much as half a second of faint music gives.
    private const float JumpPrice = 15;

    /// <summary>Chooses, for each moment, among the offsets of <paramref name="hints"/>, which are right to within a few frames.</summary>
    public static async Task<Route> FindAsync(PeakCache peaks, TrackRef track, Piece[] hints, ScoreMap map, CancellationToken cancellation)
    {
        TrackSpan[] spans = [.. hints.Select(hint => new Place(track, At(hint.Offset)).SpanUnder(map.Frames))];
        PeakStretch[] stretches = await peaks.ReadAsync(spans, cancellation).ConfigureAwait(false);
        var scorer = new PeakScorer();
        var lanes = new List<Lane>();
        foreach ((Piece hint, PeakStretch stretch) in hints.Zip(stretches))
        {
            stretch.Decode(scorer.Peaks);
            scorer.Peaks.RemoveAll(peak => peak.Frame < hint.Offset + hint.Start || peak.Frame >= hint.Offset + hint.End);
            int offset = (int)scorer.BestOffset(map, At(hint.Offset), Leeway.UsualOffsetFrames).Alignment.Offset;
            stretch.Decode(scorer.Peaks);
            lanes.Add(new Lane(offset, Surpluses(scorer, map, offset)));
        }

        return Through([.. lanes.DistinctBy(lane => lane.Offset)], map.Frames);
    }

    private static Alignment At(int offset) => new(offset, Tempo: 1, HalfBins: 0);

    private static float[] Surpluses(PeakScorer scorer, ScoreMap map, int offset)
    {
        float[] evidence = new float[map.Frames];
        float[] squaredWeights = new float[map.Frames];
        scorer.AddProfile(map, At(offset), evidence, squaredWeights);
        float[] cells = new float[(map.Frames + CellFrames - 1) / CellFrames];
        for (int frame = 0; frame < map.Frames; frame++)
        {
            cells[frame / CellFrames] += evidence[frame] - (PeakPrice * squaredWeights[frame]);
        }

        return cells;
    }

    // Viterbi's method: at each cell, a lane goes on from itself or jumps from the best lane.
    private static Route Through(Lane[] lanes, int frames)
    {
        int cells = lanes[0].Surpluses.Length;
        float[] totals = new float[lanes.Length];
        int[,] cameFrom = new int[cells, lanes.Length];
        for (int cell = 0; cell < cells; cell++)
        {
            float highest = totals.Max();
            int leader = Array.IndexOf(totals, highest);
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                cameFrom[cell, lane] = totals[lane] >= highest - JumpPrice ? lane : leader;
                totals[lane] = Math.Max(totals[lane], highest - JumpPrice) + lanes[lane].Surpluses[cell];
            }
        }

        var pieces = new List<(Piece Piece, float Surplus)>();
        int current = Array.IndexOf(totals, totals.Max());
        for (int cell = cells - 1, end = cells; cell >= 0; cell--)
        {
            if (cell == 0 || cameFrom[cell, current] != current)
            {
                var piece = new Piece(cell * CellFrames, Math.Min(end * CellFrames, frames), lanes[current].Offset);
                pieces.Insert(0, (piece, lanes[current].Surpluses[cell..end].Sum()));
                current = cameFrom[cell, current];
                end = cell;
            }
        }

        return new Route(pieces.ConvertAll(one => one.Piece), pieces.MaxBy(one => one.Surplus).Piece);
    }

    /// <summary>An offset, and what each cell of the query gains by lying there.</summary>
    private sealed record Lane(int Offset, float[] Surpluses);
}
