using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Afp.Fingerprint.Sweeping;

/// <summary>
/// Sums rows of a table for a block of neighbouring offsets, which stay in registers throughout. Cells are added as
/// bytes, and widened after each run of peaks. Every vector width gives the same sums.
/// </summary>
internal static class SweepKernel
{
    public const int BlockColumns = 128;

    // By chance a run's sum stays within a byte. A true match may pass that, and then saturates, which is still the top.
    private const int RunPeaks = 32;

    /// <summary>Sets <c>sums[i]</c> to the sum of <c>cells[start + address + i]</c> over the addresses, all of which must lie inside.</summary>
    public static void Sum(ReadOnlySpan<sbyte> cells, int start, ReadOnlySpan<int> addresses, Span<short> sums, int vectorBits)
    {
        ref sbyte table = ref MemoryMarshal.GetReference(cells);
        sums = sums[..BlockColumns];
        sums.Clear();
        for (int first = 0; first < addresses.Length; first += RunPeaks)
        {
            ReadOnlySpan<int> run = addresses.Slice(first, Math.Min(RunPeaks, addresses.Length - first));
            if (vectorBits == 512)
            {
                AddRun512(ref table, start, run, ref sums[0]);
            }
            else if (vectorBits == 256)
            {
                AddRun256(ref table, start, run, ref sums[0]);
            }
            else
            {
                AddRun128(ref table, start, run, ref sums[0]);
                AddRun128(ref table, start + (BlockColumns / 2), run, ref sums[BlockColumns / 2]);
            }
        }
    }

    public static int WidestVectorBits()
    {
        if (Vector512.IsHardwareAccelerated)
        {
            return 512;
        }

        return Vector256.IsHardwareAccelerated ? 256 : 128;
    }

    private static void AddRun512(ref sbyte table, nint start, ReadOnlySpan<int> run, ref short sums)
    {
        Vector512<sbyte> a = default, b = default;
        foreach (int address in run)
        {
            ref sbyte row = ref Unsafe.Add(ref table, start + address);
            a = Vector512.AddSaturate(a, Vector512.LoadUnsafe(ref row));
            b = Vector512.AddSaturate(b, Vector512.LoadUnsafe(ref row, 64));
        }

        Widen(a, ref sums, 0);
        Widen(b, ref sums, 64);
    }

    private static void AddRun256(ref sbyte table, nint start, ReadOnlySpan<int> run, ref short sums)
    {
        Vector256<sbyte> a = default, b = default, c = default, d = default;
        foreach (int address in run)
        {
            ref sbyte row = ref Unsafe.Add(ref table, start + address);
            a = Vector256.AddSaturate(a, Vector256.LoadUnsafe(ref row));
            b = Vector256.AddSaturate(b, Vector256.LoadUnsafe(ref row, 32));
            c = Vector256.AddSaturate(c, Vector256.LoadUnsafe(ref row, 64));
            d = Vector256.AddSaturate(d, Vector256.LoadUnsafe(ref row, 96));
        }

        Widen(a, ref sums, 0);
        Widen(b, ref sums, 32);
        Widen(c, ref sums, 64);
        Widen(d, ref sums, 96);
    }

    private static void AddRun128(ref sbyte table, nint start, ReadOnlySpan<int> run, ref short sums)
    {
        Vector128<sbyte> a = default, b = default, c = default, d = default;
        foreach (int address in run)
        {
            ref sbyte row = ref Unsafe.Add(ref table, start + address);
            a = Vector128.AddSaturate(a, Vector128.LoadUnsafe(ref row));
            b = Vector128.AddSaturate(b, Vector128.LoadUnsafe(ref row, 16));
            c = Vector128.AddSaturate(c, Vector128.LoadUnsafe(ref row, 32));
            d = Vector128.AddSaturate(d, Vector128.LoadUnsafe(ref row, 48));
        }

        Widen(a, ref sums, 0);
        Widen(b, ref sums, 16);
        Widen(c, ref sums, 32);
        Widen(d, ref sums, 48);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(Vector512<sbyte> run, ref short sums, nuint at)
    {
        (Vector512.LoadUnsafe(ref sums, at) + Vector512.WidenLower(run)).StoreUnsafe(ref sums, at);
        (Vector512.LoadUnsafe(ref sums, at + 32) + Vector512.WidenUpper(run)).StoreUnsafe(ref sums, at + 32);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(Vector256<sbyte> run, ref short sums, nuint at)
    {
        (Vector256.LoadUnsafe(ref sums, at) + Vector256.WidenLower(run)).StoreUnsafe(ref sums, at);
        (Vector256.LoadUnsafe(ref sums, at + 16) + Vector256.WidenUpper(run)).StoreUnsafe(ref sums, at + 16);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Widen(Vector128<sbyte> run, ref short sums, nuint at)
    {
        (Vector128.LoadUnsafe(ref sums, at) + Vector128.WidenLower(run)).StoreUnsafe(ref sums, at);
        (Vector128.LoadUnsafe(ref sums, at + 8) + Vector128.WidenUpper(run)).StoreUnsafe(ref sums, at + 8);
    }
}
