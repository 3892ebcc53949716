using System.Runtime.Intrinsics;

namespace Afp.Fingerprint.Sketching;

/// <summary>How a stretch of a sketch fits a query, at the best of the offsets near one place.</summary>
/// <param name="CentreFrame">The track's frame at the middle of the query.</param>
/// <param name="Height">The sum there, in the standard deviations of random notes.</param>
internal readonly record struct CloseFit(int CentreFrame, float Height);

/// <summary>
/// A query in its own time, for a close look at single places in <see cref="Sketch.Fine"/>. Each note is moved to its time in the
/// query, so one table serves every tempo and key, and one vector load gives what the note adds at 32 offsets.
/// </summary>
internal sealed class CloseTable : IDisposable
{
    /// <summary>How far from a place it looks, to either side.</summary>
    public const int ReachFrames = Offsets / 2 * StepFrames;

    private const int Offsets = 32;
    private const int StepFrames = 3;
    private const int BlurFrames = 4;
    private const int MarginBins = 32;
    private const int PriorColumns = 10;

    // Positions in the table have so many bits behind the point.
    private const int FractionBits = 16;
    private const long OneStep = 1 << FractionBits;

    private static readonly Steps Quantiser = new(PerDeviation: 4);

    private readonly Pooled<sbyte> _cells;
    private readonly int _frames;
    private readonly int _steps;
    private readonly int _stride;

    public CloseTable(BlurredMap map)
    {
        _frames = map.Frames;
        _steps = (map.Frames / StepFrames) + 1;

        // Zeros lie around the query, and there is a row for every byte at every shift, so that no note can reach outside.
        _stride = _steps + (2 * Offsets);
        _cells = new Pooled<sbyte>((Sketch.Rows + (2 * MarginBins)) * _stride);
        Span<sbyte> cells = _cells.Span;
        cells.Clear();

        using Spectrogram steps = map.Sample(_steps, firstFrame: 0, StepFrames, BlurFrames);
        Quantiser.Quantise(steps);
        for (int step = 0; step < _steps; step++)
        {
            Steps.Write(steps.Row(step), binShift: 0, cells[((MarginBins * _stride) + Offsets + step)..], _stride);
        }
    }

    private static int ColumnFrames => Sketch.Fine.ColumnFrames;

    /// <summary><paramref name="notes"/> are a track's, from <paramref name="firstColumn"/> on.</summary>
    public CloseFit Fit(ReadOnlySpan<byte> notes, int firstColumn, int centreFrame, Warp warp)
    {
        // Where in its row the first column's note is read from, and how much further on the next one's.
        double stepsPerFrame = 1 / (warp.Tempo * StepFrames);
        double framesFromCentre = (firstColumn * ColumnFrames) + ((ColumnFrames - 1) / 2.0) - centreFrame;
        double centreStep = _frames / 2 / (double)StepFrames;
        long position = (long)(OneStep * (centreStep + (framesFromCentre * stepsPerFrame) + (Offsets / 2) + 0.5));
        long advance = (long)(OneStep * ColumnFrames * stepsPerFrame);

        // The other columns lie beyond the query at every offset.
        int from = (int)Math.Max(0, (advance - 1 - position) / advance);
        int to = (int)Math.Min((((_steps + Offsets) * OneStep) - position) / advance, notes.Length / Sketch.NotesPerColumn);
        if (to <= from)
        {
            return new CloseFit(centreFrame, Height: 0);
        }

        ReadOnlySpan<byte> onQuery = notes[(from * Sketch.NotesPerColumn)..(to * Sketch.NotesPerColumn)];
        (short highest, int offset) = BestSum(onQuery, position + (from * advance), advance, warp.BinShift);
        int laterSteps = offset - (Offsets / 2);
        float columns = Math.Min(to - from, (float)(_frames * warp.Tempo / ColumnFrames)) + PriorColumns;
        return new CloseFit(centreFrame - (int)Math.Round(laterSteps / stepsPerFrame), highest / Quantiser.DeviationOf(columns));
    }

    public void Dispose() => _cells.Dispose();

    // A processor with narrower vectors does each step in two halves.
    private (short Sum, int Offset) BestSum(ReadOnlySpan<byte> notes, long position, long advance, int binShift)
    {
        ref sbyte cells = ref _cells.Span[(MarginBins + Math.Clamp(binShift, -MarginBins, MarginBins)) * _stride];
        ref byte firstNote = ref MemoryMarshal.GetReference(notes);
        nuint stride = (nuint)_stride;
        Vector256<short> early = default, late = default;
        for (int at = 0; at < notes.Length;)
        {
            Vector256<sbyte> run = default;
            for (int end = Math.Min(at + Sketch.RunBytes, notes.Length); at < end; at += Sketch.NotesPerColumn)
            {
                var rows = new NoteRows(ref Unsafe.Add(ref cells, (nuint)(position >> FractionBits)), stride, ref Unsafe.Add(ref firstNote, at));
                run = Vector256.AddSaturate(run, rows.SumOf32(0));
                position += advance;
            }

            early += Vector256.WidenLower(run);
            late += Vector256.WidenUpper(run);
        }

        Vector256<short> larger = Vector256.Max(early, late);
        short highest = Lanes.Highest(Vector128.Max(larger.GetLower(), larger.GetUpper()));
        uint LanesAt(Vector256<short> sums) => Vector256.Equals(sums, Vector256.Create(highest)).ExtractMostSignificantBits();
        return (highest, BitOperations.TrailingZeroCount(LanesAt(early) | (LanesAt(late) << (Offsets / 2))));
    }
}
