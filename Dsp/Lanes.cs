using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Afp.Dsp;

/// <summary>Views of float spans as vectors, and moves between lanes.</summary>
public static class Lanes
{
    /// <summary>The most lanes on any processor. Rows padded to a multiple of this need no scalar tail.</summary>
    public const int Most = 16;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<float>> AsVectors(this Span<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ReadOnlySpan<Vector<float>> AsVectors(this ReadOnlySpan<float> values) => MemoryMarshal.Cast<float, Vector<float>>(values);

    /// <summary>Each item is a vector of real parts, then one of imaginary parts.</summary>
    public static Span<ComplexLanes> AsComplexLanes(this Span<float> values) => MemoryMarshal.Cast<float, ComplexLanes>(values);

    public static int RoundUp(int count) => (count + Most - 1) / Most * Most;

    /// <summary>
    /// Call this before native code that is reached through a pointer. On Intel's processors, SSE code runs at half its speed until the
    /// upper halves of the vector registers are cleared. .NET does that when a method that used them returns, so this one uses them.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static float ReleaseUpperHalves(float anything = 0) => Vector.Sum(new Vector<float>(anything));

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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Reverse(Vector<float> values) => Vector<float>.Count switch
    {
        4 => Vector128.Shuffle(values.AsVector128(), Vector128.Create(3, 2, 1, 0)).AsVector(),
        8 => Vector256.Shuffle(values.AsVector256(), Vector256.Create(7, 6, 5, 4, 3, 2, 1, 0)).AsVector(),
        _ => Vector512.Shuffle(values.AsVector512(), Vector512.Create(15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0)).AsVector(),
    };

    /// <summary>The largest lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static short Highest(Vector<short> values)
    {
        Vector256<short> wide = Vector<short>.Count == 32 ? Vector256.Max(values.AsVector512().GetLower(), values.AsVector512().GetUpper()) : values.AsVector256();
        return Highest(Vector<short>.Count == 8 ? values.AsVector128() : Vector128.Max(wide.GetLower(), wide.GetUpper()));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static sbyte Highest(Vector256<sbyte> values)
    {
        Vector128<sbyte> sixteen = Vector128.Max(values.GetLower(), values.GetUpper());
        return (sbyte)Highest(Vector128.Max(Vector128.WidenLower(sixteen), Vector128.WidenUpper(sixteen)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static short Highest(Vector128<short> eight)
    {
        Vector128<short> four = Vector128.Max(eight, Vector128.Shuffle(eight.AsInt32(), Vector128.Create(2, 3, 0, 1)).AsInt16());
        Vector128<short> two = Vector128.Max(four, Vector128.Shuffle(four.AsInt32(), Vector128.Create(1, 0, 3, 2)).AsInt16());
        return Vector128.Max(two, (two.AsInt32() >> 16).AsInt16()).ToScalar();
    }

    /// <summary>Splits two vectors' worth of values into those at even and those at odd places.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Unzip(Vector<float> first, Vector<float> second)
    {
        if (Avx512F.IsSupported && Vector<float>.Count == Most)
        {
            Vector512<int> evens = Vector512.CreateSequence(0, 2);
            return new(
                Avx512F.PermuteVar16x32x2(first.AsVector512(), evens, second.AsVector512()).AsVector(),
                Avx512F.PermuteVar16x32x2(first.AsVector512(), evens + Vector512<int>.One, second.AsVector512()).AsVector());
        }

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
}
