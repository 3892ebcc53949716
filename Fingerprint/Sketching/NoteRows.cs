using System.Runtime.Intrinsics;

namespace Afp.Fingerprint.Sketching;

/// <summary>A table's rows for the four notes of one column.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly ref struct NoteRows(ref sbyte origin, nuint stride, ref byte notes)
{
    private readonly ref sbyte _a = ref Unsafe.Add(ref origin, notes * stride);
    private readonly ref sbyte _b = ref Unsafe.Add(ref origin, Unsafe.Add(ref notes, 1) * stride);
    private readonly ref sbyte _c = ref Unsafe.Add(ref origin, Unsafe.Add(ref notes, 2) * stride);
    private readonly ref sbyte _d = ref Unsafe.Add(ref origin, Unsafe.Add(ref notes, 3) * stride);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<sbyte> Sum(nuint vector)
    {
        nuint at = vector * (nuint)Vector<sbyte>.Count;
        return Vector.LoadUnsafe(ref _a, at) + Vector.LoadUnsafe(ref _b, at) + Vector.LoadUnsafe(ref _c, at) + Vector.LoadUnsafe(ref _d, at);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<sbyte> SumOf32(nuint vector)
    {
        nuint at = vector * (nuint)Vector256<sbyte>.Count;
        return Vector256.LoadUnsafe(ref _a, at) + Vector256.LoadUnsafe(ref _b, at) + Vector256.LoadUnsafe(ref _c, at) + Vector256.LoadUnsafe(ref _d, at);
    }
}
