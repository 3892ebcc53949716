using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Afp.Dsp;

/// <summary>A square of floats whose side is one vector.</summary>
public static class LaneSquare
{
    // Processors move floats cheaply only within such a part of a vector.
    private const int PartLanes = 4;

    public static void Transpose(ReadOnlySpan<float> from, int fromStride, Span<float> to, int toStride)
    {
        int side = Vector<float>.Count;
        ref float source = ref MemoryMarshal.GetReference(from[..(((side - 1) * fromStride) + side)]);
        ref float target = ref MemoryMarshal.GetReference(to[..(((side - 1) * toStride) + side)]);
        for (int column = 0; column < side; column += PartLanes)
        {
            TransposeFourColumns(ref Unsafe.Add(ref source, column), (nuint)fromStride, ref Unsafe.Add(ref target, column * toStride), (nuint)toStride);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void TransposeFourColumns(ref float from, nuint fromStride, ref float to, nuint toStride)
    {
        Vector<float> a = LoadEveryFourthRow(ref from, fromStride);
        Vector<float> b = LoadEveryFourthRow(ref Unsafe.Add(ref from, fromStride), fromStride);
        Vector<float> c = LoadEveryFourthRow(ref Unsafe.Add(ref from, 2 * fromStride), fromStride);
        Vector<float> d = LoadEveryFourthRow(ref Unsafe.Add(ref from, 3 * fromStride), fromStride);
        Vector<float> lowerAc = ZipLower(a, c), upperAc = ZipUpper(a, c);
        Vector<float> lowerBd = ZipLower(b, d), upperBd = ZipUpper(b, d);
        ZipLower(lowerAc, lowerBd).StoreUnsafe(ref to);
        ZipUpper(lowerAc, lowerBd).StoreUnsafe(ref to, toStride);
        ZipLower(upperAc, upperBd).StoreUnsafe(ref to, 2 * toStride);
        ZipUpper(upperAc, upperBd).StoreUnsafe(ref to, 3 * toStride);
    }

    /// <summary>Each part of the vector gets four floats of one row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> LoadEveryFourthRow(ref float first, nuint stride)
    {
        if (Vector<float>.Count == 4)
        {
            return Vector.LoadUnsafe(ref first);
        }

        Vector256<float> lower = Vector256.Create(Vector128.LoadUnsafe(ref first), Vector128.LoadUnsafe(ref first, 4 * stride));
        if (Vector<float>.Count == 8)
        {
            return lower.AsVector();
        }

        Vector256<float> upper = Vector256.Create(Vector128.LoadUnsafe(ref first, 8 * stride), Vector128.LoadUnsafe(ref first, 12 * stride));
        return Vector512.Create(lower, upper).AsVector();
    }

    /// <summary>In each part, the first two floats of both vectors by turns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ZipLower(Vector<float> a, Vector<float> b) => Vector<float>.Count switch
    {
        16 => Avx512F.UnpackLow(a.AsVector512(), b.AsVector512()).AsVector(),
        8 => Avx.UnpackLow(a.AsVector256(), b.AsVector256()).AsVector(),
        _ when Sse.IsSupported => Sse.UnpackLow(a.AsVector128(), b.AsVector128()).AsVector(),
        _ when AdvSimd.Arm64.IsSupported => AdvSimd.Arm64.ZipLow(a.AsVector128(), b.AsVector128()).AsVector(),
        _ => Vector128.Create(a[0], b[0], a[1], b[1]).AsVector(),
    };

    /// <summary>The same for the last two.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> ZipUpper(Vector<float> a, Vector<float> b) => Vector<float>.Count switch
    {
        16 => Avx512F.UnpackHigh(a.AsVector512(), b.AsVector512()).AsVector(),
        8 => Avx.UnpackHigh(a.AsVector256(), b.AsVector256()).AsVector(),
        _ when Sse.IsSupported => Sse.UnpackHigh(a.AsVector128(), b.AsVector128()).AsVector(),
        _ when AdvSimd.Arm64.IsSupported => AdvSimd.Arm64.ZipHigh(a.AsVector128(), b.AsVector128()).AsVector(),
        _ => Vector128.Create(a[2], b[2], a[3], b[3]).AsVector(),
    };
}
