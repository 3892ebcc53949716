using System.Numerics;

namespace Afp.Denoiser.Restoration.Generative.Diffusion;

/// <summary>
/// A constant-Q transform of one block, made by cutting its spectrum into overlapping bands (Holighaus et al., 2013). It keeps energy, so its
/// inverse is also its transpose. Coefficients are a plane of real parts and one of imaginary parts, each frames × bins.
/// </summary>
internal sealed class InvertibleCqt
{
    // Below this the bands stop narrowing, so that they reach down to zero and still fit in a block.
    private const double CornerHz = 100;

    private readonly Band[] _bands;
    private readonly LaneFft _bandFft;

    /// <param name="sampleRate">In Hz.</param>
    /// <param name="samples">A power of two.</param>
    /// <param name="bins">A multiple of <see cref="Lanes.Most"/>.</param>
    public InvertibleCqt(int sampleRate, int samples, int bins)
    {
        (SampleRate, Samples, Bins) = (sampleRate, samples, bins);
        _bands = [.. Enumerable.Range(0, bins).Select(BandOf)];
        Frames = (int)BitOperations.RoundUpToPowerOf2((uint)_bands.Max(band => band.Window.Length));
        _bandFft = new LaneFft(Frames);
        NoiseSpreads = [.. _bands.Select(band => (float)Math.Sqrt(Level.Energy(band.Window) / Frames))];
    }

    public int SampleRate { get; }

    public int Samples { get; }

    public int Bins { get; }

    public int Frames { get; }

    /// <summary>For each bin, the spread that white noise of variance 1 gives its coefficients.</summary>
    public float[] NoiseSpreads { get; }

    private int Cells => Frames * Bins;

    private float Unit => MathF.Sqrt(2f / Samples / Frames);

    public float[] Forward(ReadOnlySpan<float> samples)
    {
        (float[] re, float[] im) = BlankSpectrum();
        RealFft.Of(Samples).Forward(samples, re, im);
        ScaleEnds(re, im, MathF.Sqrt(0.5f));

        float[] coefficients = new float[2 * Cells];
        float unit = Unit;
        foreach ((int bin, Band band) in _bands.Index())
        {
            for (int i = 0; i < band.Window.Length; i++)
            {
                int cell = CellOf(band, i, bin);
                coefficients[cell] = re[band.First + i] * band.Window[i] * unit;
                coefficients[Cells + cell] = im[band.First + i] * band.Window[i] * unit;
            }
        }

        // Swapping the parts makes the forward transform an inverse one.
        TransformBands(coefficients.AsSpan(Cells), coefficients.AsSpan(0, Cells));
        return coefficients;
    }

    /// <summary>Overwrites the coefficients.</summary>
    public float[] Inverse(float[] coefficients)
    {
        TransformBands(coefficients.AsSpan(0, Cells), coefficients.AsSpan(Cells));
        (float[] re, float[] im) = BlankSpectrum();
        float unit = 1 / (Unit * Frames);
        foreach ((int bin, Band band) in _bands.Index())
        {
            for (int i = 0; i < band.Window.Length; i++)
            {
                int cell = CellOf(band, i, bin);
                re[band.First + i] += coefficients[cell] * band.Window[i] * unit;
                im[band.First + i] += coefficients[Cells + cell] * band.Window[i] * unit;
            }
        }

        ScaleEnds(re, im, MathF.Sqrt(2));
        float[] samples = new float[Samples];
        RealFft.Of(Samples).Inverse(re, im, samples);
        return samples;
    }

    // The frequencies at both ends are real, and have no mirror image to share their energy with.
    private static void ScaleEnds(float[] re, float[] im, float factor)
    {
        re[0] *= factor;
        re[^1] *= factor;
        (im[0], im[^1]) = (0, 0);
    }

    private (float[] Re, float[] Im) BlankSpectrum() => (new float[(Samples / 2) + 1], new float[(Samples / 2) + 1]);

    // Each band is moved down to zero, where a steady note turns slowly.
    private int CellOf(Band band, int index, int bin) => (((index - (band.Window.Length / 2)) & (Frames - 1)) * Bins) + bin;

    private Band BandOf(int bin)
    {
        double cornerLines = CornerHz * Samples / SampleRate;
        double binsPerNat = (Bins - 1) / Math.Log(1 + (Samples / 2 / cornerLines));
        double LineAt(int place) => cornerLines * (Math.Exp(place / binsPerNat) - 1);

        // The squares of neighbouring windows sum to one.
        float WeightAt(int line)
        {
            double distance = (binsPerNat * Math.Log(1 + (line / cornerLines))) - bin;
            return (float)Math.Sin(Math.PI / 2 * Math.Pow(Math.Cos(Math.PI / 2 * distance), 2));
        }

        int first = (int)Math.Max(0, Math.Ceiling(LineAt(bin - 1)));
        int last = (int)Math.Min(Samples / 2, LineAt(bin + 1));
        return new Band(first, [.. Enumerable.Range(first, last - first + 1).Select(WeightAt)]);
    }

    private void TransformBands(Span<float> re, Span<float> im)
    {
        using var buffer = new Pooled<float>(4 * Frames * ComplexLanes.Count);
        Span<ComplexLanes> work = buffer.Span.AsComplexLanes();
        Span<Vector<float>> reals = re.AsVectors();
        Span<Vector<float>> imaginaries = im.AsVectors();
        int groups = Bins / ComplexLanes.Count;
        for (int group = 0; group < groups; group++)
        {
            for (int frame = 0; frame < Frames; frame++)
            {
                work[frame] = new(reals[(frame * groups) + group], imaginaries[(frame * groups) + group]);
            }

            Span<ComplexLanes> result = _bandFft.Transform(work[..Frames], work[Frames..]);
            for (int frame = 0; frame < Frames; frame++)
            {
                (reals[(frame * groups) + group], imaginaries[(frame * groups) + group]) = result[frame];
            }
        }
    }

    /// <summary>Weights for the lines of the block's spectrum, from line <paramref name="First"/> up.</summary>
    private sealed record Band(int First, float[] Window);
}
