namespace Afp.Fingerprint.Sweeping;

/// <summary>
/// Adds up what a group of peaks gives at every offset that lays it on the query. Those sums stay in registers, as
/// bytes, and are widened after each run of peaks. Every vector width gives the same sums.
/// </summary>
internal static class SweepKernel
{
    // By chance a run's sum stays within a byte. A true match may pass that, and then saturates, which is still the top.
    private const int RunPeaks = 32;

    /// <summary>A table's rows must be a multiple of this long: one of the widest vectors, or two of any other.</summary>
    public static int StepCells => StepIsTwoVectors ? 2 * Vector<sbyte>.Count : Vector<sbyte>.Count;

    private static bool StepIsTwoVectors => Vector<float>.Count < Lanes.Most;

    /// <summary>Adds each peak's <see cref="SweepTable.Stride"/> cells, from its <see cref="SweepTable.AddressOf"/>, to as many sums.</summary>
    public static void Add(SweepTable table, ReadOnlySpan<ushort> peaks, Span<short> sums)
    {
        int stride = table.Stride;
        ref sbyte cells = ref MemoryMarshal.GetReference(table.Cells);
        ref short totals = ref MemoryMarshal.GetReference(sums[..stride]);
        for (int first = 0; first < peaks.Length; first += RunPeaks)
        {
            ReadOnlySpan<ushort> run = peaks.Slice(first, Math.Min(RunPeaks, peaks.Length - first));
            int lane = 0;
            for (; lane + (3 * StepCells) <= stride; lane += 3 * StepCells)
            {
                AddThreeSteps(ref Unsafe.Add(ref cells, lane), stride, run, ref Unsafe.Add(ref totals, lane));
            }

            for (; lane < stride; lane += StepCells)
            {
                AddOneStep(ref Unsafe.Add(ref cells, lane), stride, run, ref Unsafe.Add(ref totals, lane));
            }
        }
    }

    private static void AddThreeSteps(ref sbyte cells, int stride, ReadOnlySpan<ushort> run, ref short sums)
    {
        nuint lanes = (nuint)Vector<sbyte>.Count;
        Vector<sbyte> a = default, b = default, c = default, d = default, e = default, f = default;
        foreach (ushort peak in run)
        {
            ref sbyte row = ref Unsafe.Add(ref cells, SweepTable.AddressOf(peak, stride));
            a = Vector.AddSaturate(a, Vector.LoadUnsafe(ref row));
            b = Vector.AddSaturate(b, Vector.LoadUnsafe(ref row, lanes));
            c = Vector.AddSaturate(c, Vector.LoadUnsafe(ref row, 2 * lanes));
            if (StepIsTwoVectors)
            {
                d = Vector.AddSaturate(d, Vector.LoadUnsafe(ref row, 3 * lanes));
                e = Vector.AddSaturate(e, Vector.LoadUnsafe(ref row, 4 * lanes));
                f = Vector.AddSaturate(f, Vector.LoadUnsafe(ref row, 5 * lanes));
            }
        }

        Lanes.AddWidened(a, ref sums, 0);
        Lanes.AddWidened(b, ref sums, lanes);
        Lanes.AddWidened(c, ref sums, 2 * lanes);
        if (StepIsTwoVectors)
        {
            Lanes.AddWidened(d, ref sums, 3 * lanes);
            Lanes.AddWidened(e, ref sums, 4 * lanes);
            Lanes.AddWidened(f, ref sums, 5 * lanes);
        }
    }

    private static void AddOneStep(ref sbyte cells, int stride, ReadOnlySpan<ushort> run, ref short sums)
    {
        nuint lanes = (nuint)Vector<sbyte>.Count;
        Vector<sbyte> a = default, b = default;
        foreach (ushort peak in run)
        {
            ref sbyte row = ref Unsafe.Add(ref cells, SweepTable.AddressOf(peak, stride));
            a = Vector.AddSaturate(a, Vector.LoadUnsafe(ref row));
            if (StepIsTwoVectors)
            {
                b = Vector.AddSaturate(b, Vector.LoadUnsafe(ref row, lanes));
            }
        }

        Lanes.AddWidened(a, ref sums, 0);
        if (StepIsTwoVectors)
        {
            Lanes.AddWidened(b, ref sums, lanes);
        }
    }
}
