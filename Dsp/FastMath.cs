using System.Numerics;

namespace Afp.Dsp;

/// <summary>Functions without the special cases that make the library's versions slow.</summary>
public static class FastMath
{
    /// <summary>The natural logarithm of positive, normal values, within 1e-6 plus rounding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Log(Vector<float> values)
    {
        const int BitsOfRootHalf = 0x3F3504F3;
        Vector<int> bits = Vector.AsVectorInt32(values), exponent = (bits - new Vector<int>(BitsOfRootHalf)) >> 23;
        Vector<float> mantissa = Vector.AsVectorSingle(bits - (exponent << 23));

        // log m = 2 atanh((m − 1) / (m + 1)), whose series is short for m between √½ and √2.
        Vector<float> ratio = (mantissa - Vector<float>.One) / (mantissa + Vector<float>.One), square = ratio * ratio;
        Vector<float> series = Vector.MultiplyAddEstimate(square, new Vector<float>(0.4146f), new Vector<float>(0.66655f));
        series = Vector.MultiplyAddEstimate(square, series, new Vector<float>(2f));
        return Vector.MultiplyAddEstimate(Vector.ConvertToSingle(exponent), new Vector<float>(0.69314718f), ratio * series);
    }
}
