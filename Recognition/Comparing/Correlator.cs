using System.Numerics.Tensors;
using Afp.Dsp;

namespace Afp.Recognition.Comparing;

/// <summary>How a block of the second recording fits the first.</summary>
/// <param name="Second">The middle of the block, in samples.</param>
/// <param name="First">Where that fits the first recording best.</param>
/// <param name="Coherence">How well: ±1 for the same wave, with the sign of its polarity.</param>
/// <param name="Height">The same, in deviations of how well it fits nearby.</param>
internal readonly record struct BlockFit(double Second, double First, float Coherence, float Height)
{
    public float FirstLevel { get; init; }

    public float SecondLevel { get; init; }
}

/// <summary>
/// Cross-correlates blocks of two recordings with every frequency weighted nearly alike (Knapp and Carter's phase transform,
/// 1976). That makes a sharp peak, whatever the rooms and microphones have done to the spectrum.
/// </summary>
internal sealed class Correlator
{
    private const double LowestHz = 80;
    private const double HighestHz = 5000;

    // Frequencies far weaker than the mean hold only noise, and are not raised to the level of the others.
    private const float FloorShare = 0.1f;

    private readonly Spool _first;
    private readonly Spool _second;
    private readonly RealFft _fft;
    private readonly Range _band;
    private readonly float[] _window;
    private readonly float[] _block;
    private readonly float[][] _planes;

    public Correlator(Spool first, Spool second, int blockSamples)
    {
        _first = first;
        _second = second;
        _fft = RealFft.Of(blockSamples);
        _band = (int)(LowestHz * blockSamples / first.SampleRate)..(int)(HighestHz * blockSamples / first.SampleRate);
        _window = Hann.Window(blockSamples);
        _block = new float[blockSamples];
        _planes = [.. Enumerable.Range(0, 6).Select(_ => new float[Lanes.RoundUp(_fft.Bins)])];
    }

    /// <summary>The best fit of the block around <paramref name="middle"/>, at most <paramref name="reach"/> samples from where a line puts it.</summary>
    public BlockFit Measure(double middle, Alignment line, int reach) => Measure(middle, line, [reach])[0];

    /// <summary>The same for each of several reaches.</summary>
    public BlockFit[] Measure(double middle, Alignment line, int[] reaches)
    {
        (float perfect, float firstLevel, float secondLevel) = CorrelateAt(middle, line);
        float spread = NearbySpread() + float.Epsilon;
        return Array.ConvertAll(reaches, reach =>
        {
            int best = Enumerable.Range(-reach, (2 * reach) + 1).MaxBy(delay => Math.Abs(At(delay)));
            double first = line.ReferenceFrame(middle + best + Vertex(best));
            return new BlockFit(middle, first, At(best) / (perfect + float.Epsilon), Math.Abs(At(best)) / spread) { FirstLevel = firstLevel, SecondLevel = secondLevel };
        });
    }

    /// <summary>The block's correlation at each delay from −<paramref name="reach"/> to <paramref name="reach"/>.</summary>
    public float[] Curve(double middle, Alignment line, int reach)
    {
        float perfect = CorrelateAt(middle, line).Perfect;
        return [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(delay => At(delay) / (perfect + float.Epsilon))];
    }

    private (float Perfect, float FirstLevel, float SecondLevel) CorrelateAt(double middle, Alignment line)
    {
        long start = (long)middle - (_block.Length / 2);
        _second.Read(start, _block);
        float secondLevel = Transform(_planes[0], _planes[1]);
        ReadAlong(line.From(start));
        float firstLevel = Transform(_planes[2], _planes[3]);
        return (Correlate(), firstLevel, secondLevel);
    }

    private float At(int delay) => _block[delay & (_block.Length - 1)];

    // Where the parabola through a peak and its neighbours is highest.
    private double Vertex(int delay)
    {
        double bend = At(delay - 1) - (2 * At(delay)) + At(delay + 1);
        return bend == 0 ? 0 : Math.Clamp((At(delay - 1) - At(delay + 1)) / (2 * bend), -0.5, 0.5);
    }

    // The windows overlap less and less at greater delays.
    private float NearbySpread()
    {
        int reach = _block.Length / 8;
        float energy = TensorPrimitives.SumOfSquares<float>(_block.AsSpan(..reach)) + TensorPrimitives.SumOfSquares<float>(_block.AsSpan(^reach..));
        return MathF.Sqrt(energy / (2 * reach));
    }

    /// <summary>Fills the block with the first recording, at the second's speed.</summary>
    private void ReadAlong(Alignment line)
    {
        long start = (long)Math.Floor(line.Offset);
        using var source = new Pooled<float>((int)(_block.Length * line.Tempo) + 3);
        Span<float> samples = source.Span;
        _first.Read(start, samples);
        for (int i = 0; i < _block.Length; i++)
        {
            double position = line.Offset - start + (i * line.Tempo);
            int before = (int)position;
            _block[i] = float.Lerp(samples[before], samples[before + 1], (float)(position - before));
        }
    }

    /// <summary>Returns the block's level.</summary>
    private float Transform(float[] re, float[] im)
    {
        TensorPrimitives.Multiply(_block, _window, _block);
        _fft.Forward(_block, re, im);
        return Level.Rms(_block);
    }

    /// <summary>Leaves the correlation in the block, and returns the peak that two equal waves would have.</summary>
    private float Correlate()
    {
        (float[] secondRe, float[] secondIm, float[] firstRe, float[] firstIm) = (_planes[0], _planes[1], _planes[2], _planes[3]);
        (float[] re, float[] im) = (_planes[4], _planes[5]);
        Array.Clear(re);
        Array.Clear(im);
        using var sizes = new Pooled<float>(_band.End.Value - _band.Start.Value);
        Span<float> size = sizes.Span;
        for (int i = 0, bin = _band.Start.Value; i < size.Length; i++, bin++)
        {
            re[bin] = (firstRe[bin] * secondRe[bin]) + (firstIm[bin] * secondIm[bin]);
            im[bin] = (firstIm[bin] * secondRe[bin]) - (firstRe[bin] * secondIm[bin]);
            size[i] = MathF.Sqrt((re[bin] * re[bin]) + (im[bin] * im[bin]));
        }

        using var divisors = new Pooled<float>(size.Length);
        TensorPrimitives.Add(size, (FloorShare * TensorPrimitives.Average<float>(size)) + float.Epsilon, divisors.Span);
        TensorPrimitives.Divide(re.AsSpan(_band), divisors.Span, re.AsSpan(_band));
        TensorPrimitives.Divide(im.AsSpan(_band), divisors.Span, im.AsSpan(_band));
        TensorPrimitives.Divide(size, divisors.Span, size);
        _fft.Inverse(re, im, _block);
        return 2 * TensorPrimitives.Sum<float>(size) / _block.Length;
    }
}
