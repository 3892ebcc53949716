using System.Numerics;

namespace Afp.Dsp;

/// <summary>One complex number in each lane of a hardware vector.</summary>
public readonly record struct ComplexLanes(Vector<float> Re, Vector<float> Im)
{
    public static int Count => Vector<float>.Count;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ComplexLanes Product(Vector<float> re, Vector<float> im, Vector<float> byRe, Vector<float> byIm) =>
        new(Vector.MultiplyAddEstimate(re, byRe, -(im * byIm)), Vector.MultiplyAddEstimate(re, byIm, im * byRe));
}
