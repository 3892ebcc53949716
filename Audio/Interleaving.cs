using System.Numerics;

namespace Afp.Audio;

/// <summary>Moves one channel out of, or into, interleaved samples.</summary>
internal static class Interleaving
{
    public static void Extract(ReadOnlySpan<float> interleaved, int channel, int channels, Span<float> plane)
    {
        if (channels == 1)
        {
            interleaved[..plane.Length].CopyTo(plane);
            return;
        }

        for (int frame = 0; frame < plane.Length; frame++, channel += channels)
        {
            plane[frame] = interleaved[channel];
        }
    }

    /// <summary>Both channels at once, which is several times as fast.</summary>
    public static void InsertPair(ReadOnlySpan<float> left, ReadOnlySpan<float> right, Span<float> interleaved)
    {
        ReadOnlySpan<Vector<float>> lefts = left.AsVectors(), rights = right.AsVectors();
        Span<Vector<float>> pairs = interleaved.AsVectors();
        for (int i = 0; i < lefts.Length; i++)
        {
            Lanes.Zip(lefts[i], rights[i], out pairs[2 * i], out pairs[(2 * i) + 1]);
        }

        int done = lefts.Length * Vector<float>.Count;
        Insert(left[done..], channel: 0, channels: 2, interleaved[(2 * done)..]);
        Insert(right[done..], channel: 1, channels: 2, interleaved[(2 * done)..]);
    }

    public static void Insert(ReadOnlySpan<float> plane, int channel, int channels, Span<float> interleaved)
    {
        if (channels == 1)
        {
            plane.CopyTo(interleaved);
            return;
        }

        for (int frame = 0; frame < plane.Length; frame++, channel += channels)
        {
            interleaved[channel] = plane[frame];
        }
    }
}
