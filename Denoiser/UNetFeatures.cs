namespace Afp.Denoiser;

/// <summary>The planes that the U-Net sees. None depends on the gain, or on frames far away. Part of model format 1.</summary>
internal static class UNetFeatures
{
    public const int Count = 8;
    public const int EvidencePlane = 0;

    private const int BackgroundFrames = 62;

    /// <summary>Writes <see cref="Count"/> planes, each the size of the spectrogram.</summary>
    public static void Write(Salience salience, Spectrogram evidence, int binsPerOctave, Span<float> planes)
    {
        int size = evidence.Values.Length, bins = evidence.Bins;
        using Spectrogram background = evidence.Blank();
        Neighbourhood.MeanOverFrames(salience.Level, BackgroundFrames, background);
        evidence.Values.CopyTo(planes[(EvidencePlane * size)..]);
        salience.Contrast.Values.CopyTo(planes[size..]);
        TensorPrimitives.Subtract(salience.Level.Values, background.Values, planes.Slice(2 * size, size));
        planes[(5 * size)..(Count * size)].Clear();
        Span<float> heights = stackalloc float[bins];
        for (int bin = 0; bin < bins; bin++)
        {
            heights[bin] = (2f * bin / bins) - 1;
        }

        int fifth = (int)Math.Round(binsPerOctave * Math.Log2(1.5));
        for (int frame = 0; frame < evidence.Frames; frame++)
        {
            Span<float> row = planes[(frame * bins)..], colour = background.Row(frame), own = evidence.Row(frame);
            TensorPrimitives.Subtract(colour, TensorPrimitives.Sum(colour) / bins, colour);
            TensorPrimitives.Multiply(colour, 0.5f, row[(3 * size)..]);
            heights.CopyTo(row[(4 * size)..]);

            // Harmonics lie further apart than a small kernel reaches, so they are brought alongside.
            own[binsPerOctave..].CopyTo(row[(5 * size)..]);
            own[..^binsPerOctave].CopyTo(row[((6 * size) + binsPerOctave)..]);
            own[fifth..].CopyTo(row[(7 * size)..]);
            Span<float> fifths = row.Slice((7 * size) + fifth, bins - fifth);
            TensorPrimitives.AddMultiply(fifths, own[..^fifth], 0.7f, fifths);
        }
    }
}
