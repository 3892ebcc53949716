using System.Numerics;

namespace Afp.Audio;

/// <summary>Silences samples that are NaN, infinite or absurdly large, which a faulty plug-in can leave in a float file.</summary>
internal static class SampleScreen
{
    // Float files may exceed full scale, but squares of samples must stay far from overflow.
    private const float LargestSample = 1e10f;

    /// <summary>Returns how many there were.</summary>
    public static int Mend(Span<float> samples)
    {
        Vector<int> ordinary = Vector<int>.AllBitsSet;
        foreach (Vector<float> values in samples.AsVectors())
        {
            ordinary &= Vector.LessThan(Vector.Abs(values), new Vector<float>(LargestSample));
        }

        int clearedCount = ordinary == Vector<int>.AllBitsSet ? samples.Length / Vector<float>.Count * Vector<float>.Count : 0;
        int mended = 0;
        foreach (ref float sample in samples[clearedCount..])
        {
            if (!(Math.Abs(sample) < LargestSample))
            {
                sample = 0;
                mended++;
            }
        }

        return mended;
    }
}
