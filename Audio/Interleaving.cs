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
