using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Afp.Dsp;

/// <summary>Views of float spans as vectors, and moves between lanes.</summary>
internal static class Lanes
{
    /// <summary>The most lanes on any processor. Rows padded to a multiple of this need no scalar tail.</summary>
    public const int Most = 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<float>> AsVectors(this Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<float>> AsVectors(this ReadOnlySpan<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    public static int RoundUp(int count) => (count + Most - 1) / Most * Most;

    /// <summary>Adds a vector of bytes to as many 16-bit sums, which the caller must have room for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddWidened(Vector<sbyte> bytes, ref short sums, nuint at)
    {
        nuint upper = at + (nuint)Vector<short>.Count;
        (Vector.LoadUnsafe(ref sums, at) + Vector.WidenLower(bytes)).StoreUnsafe(ref sums, at);
        (Vector.LoadUnsafe(ref sums, upper) + Vector.WidenUpper(bytes)).StoreUnsafe(ref sums, upper);
    }

    /// <summary>One bit for each lane in which a comparison held.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Mask(Vector<int> comparison) => Vector<int>.Count switch
    {
        4 => comparison.AsVector128().ExtractMostSignificantBits(),
        8 => comparison.AsVector256().ExtractMostSignificantBits(),
        _ => (uint)comparison.AsVector512().ExtractMostSignificantBits(),
    };

    /// <summary>Transposes a square whose side is one vector.</summary>
    public static void Transpose(ReadOnlySpan<float> from, int fromStride, Span<float> to, int toStride)
    {
        int side = Vector<float>.Count;
        from = from[..(((side - 1) * fromStride) + side)];
        to = to[..(((side - 1) * toStride) + side)];
        if (Avx.IsSupported && side == 8)
        {
            ref float source = ref MemoryMarshal.GetReference(from);
            ref float target = ref MemoryMarshal.GetReference(to);
            TransposeFourColumns(ref source, (nuint)fromStride, ref target, (nuint)toStride);
            TransposeFourColumns(ref Unsafe.Add(ref source, 4), (nuint)fromStride, ref Unsafe.Add(ref target, 4 * toStride), (nuint)toStride);
            return;
        }

        for (int row = 0; row < side; row++)
        {
            for (int column = 0; column < side; column++)
            {
                to[(column * toStride) + row] = from[(row * fromStride) + column];
            }
        }
    }

    /// <summary>Splits two vectors' worth of values into those at even and those at odd places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Unzip(Vector<float> first, Vector<float> second)
    {
        Vector<ulong> low = Vector.AsVectorUInt64(first), high = Vector.AsVectorUInt64(second);
        return new(Vector.AsVectorSingle(Vector.Narrow(low, high)), Vector.AsVectorSingle(Vector.Narrow(low >> 32, high >> 32)));
    }

    /// <summary>The reverse of <see cref="Unzip"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Zip(Vector<float> even, Vector<float> odd, out Vector<float> first, out Vector<float> second)
    {
        Vector.Widen(Vector.AsVectorUInt32(even), out Vector<ulong> evenLow, out Vector<ulong> evenHigh);
        Vector.Widen(Vector.AsVectorUInt32(odd), out Vector<ulong> oddLow, out Vector<ulong> oddHigh);
        first = Vector.AsVectorSingle(evenLow | (oddLow << 32));
        second = Vector.AsVectorSingle(evenHigh | (oddHigh << 32));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeFourColumns(ref float from, nuint fromStride, ref float to, nuint toStride)
    {
        Vector256<float> a = Vector256.Create(Vector128.LoadUnsafe(ref from), Vector128.LoadUnsafe(ref from, 4 * fromStride));
        Vector256<float> b = Vector256.Create(Vector128.LoadUnsafe(ref from, fromStride), Vector128.LoadUnsafe(ref from, 5 * fromStride));
        Vector256<float> c = Vector256.Create(Vector128.LoadUnsafe(ref from, 2 * fromStride), Vector128.LoadUnsafe(ref from, 6 * fromStride));
        Vector256<float> d = Vector256.Create(Vector128.LoadUnsafe(ref from, 3 * fromStride), Vector128.LoadUnsafe(ref from, 7 * fromStride));
        Vector256<float> lowAb = Avx.UnpackLow(a, b), highAb = Avx.UnpackHigh(a, b);
        Vector256<float> lowCd = Avx.UnpackLow(c, d), highCd = Avx.UnpackHigh(c, d);
        Avx.Shuffle(lowAb, lowCd, 0x44).StoreUnsafe(ref to);
        Avx.Shuffle(lowAb, lowCd, 0xEE).StoreUnsafe(ref to, toStride);
        Avx.Shuffle(highAb, highCd, 0x44).StoreUnsafe(ref to, 2 * toStride);
        Avx.Shuffle(highAb, highCd, 0xEE).StoreUnsafe(ref to, 3 * toStride);
    }
}
