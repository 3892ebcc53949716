namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>All the frames that a <see cref="StftReader"/> makes of a short clip, frame by frame. White noise of variance 1 has a mean power of 1.</summary>
internal sealed class Spectra(StftShape shape, int frames)
{
    public StftShape Shape => shape;

    public int Frames => frames;

    public float[] Re { get; } = new float[frames * shape.Bins];

    public float[] Im { get; } = new float[frames * shape.Bins];

    private float Unit => MathF.Sqrt(2f / shape.Size);

    public static Spectra Of(ReadOnlyMemory<float> samples, StftShape shape)
    {
        var spectra = new Spectra(shape, shape.FramesOf(samples.Length));
        foreach ((int index, StftFrame frame) in StftReader.Frames(new MemorySource(samples, shape.SampleRate), shape).Index())
        {
            TensorPrimitives.Multiply(frame.Re[0].AsSpan(0, shape.Bins), spectra.Unit, spectra.Re.AsSpan(index * shape.Bins));
            TensorPrimitives.Multiply(frame.Im[0].AsSpan(0, shape.Bins), spectra.Unit, spectra.Im.AsSpan(index * shape.Bins));
        }

        return spectra;
    }

    public float[] Power()
    {
        float[] power = new float[Re.Length];
        TensorPrimitives.Multiply(Re, Re, power);
        TensorPrimitives.MultiplyAdd(Im, Im, power, power);
        return power;
    }

    public void Scale(ReadOnlySpan<float> gains)
    {
        TensorPrimitives.Multiply(Re, gains, Re);
        TensorPrimitives.Multiply(Im, gains, Im);
    }

    /// <summary>The clip whose spectra are nearest to these.</summary>
    public float[] ToSamples(int length)
    {
        float[] window = Hann.RootWindow(shape.Size);
        TensorPrimitives.Multiply(window, 2 / Unit / StftShape.Overlap, window);

        int lead = shape.Size - shape.Hop;
        float[] sums = new float[(frames * shape.Hop) + lead];
        float[] piece = new float[shape.Size];
        for (int frame = 0; frame < frames; frame++)
        {
            RealFft.Of(shape.Size).Inverse(Re.AsSpan(frame * shape.Bins, shape.Bins), Im.AsSpan(frame * shape.Bins, shape.Bins), piece);
            Span<float> under = sums.AsSpan(frame * shape.Hop, shape.Size);
            TensorPrimitives.MultiplyAdd(piece, window, under, under);
        }

        return sums[lead..(lead + length)];
    }
}
