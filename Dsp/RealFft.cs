using System.Numerics;

namespace Afp.Dsp;

/// <summary>
/// The FFT of a real signal. Pairs of samples form a complex matrix, which is transformed by columns and then by rows,
/// so that every step works on whole vectors. An instance may be shared between threads.
/// </summary>
public sealed class RealFft
{
    public const int ShortestLength = 2 * Lanes.Most * Lanes.Most;

    private static readonly ConcurrentDictionary<int, RealFft> Plans = new();

    private readonly LaneFft _columns;
    private readonly LaneFft _rows;
    private readonly ArraySegment<float> _matrixTwiddles;
    private readonly ArraySegment<float> _cos;
    private readonly ArraySegment<float> _sin;

    private RealFft(int length)
    {
        if (!BitOperations.IsPow2(length) || length < ShortestLength)
        {
            throw new ArgumentOutOfRangeException(nameof(length), $"The length must be a power of two from {ShortestLength} up.");
        }

        Length = length;
        int half = length / 2, lanes = ComplexLanes.Count;
        _columns = new LaneFft(1 << (BitOperations.Log2((uint)half) / 2));
        _rows = new LaneFft(half / _columns.Length);
        _cos = CacheLine.NewTable(half);
        _sin = CacheLine.NewTable(half);
        for (int i = 0; i < half; i++)
        {
            (double sin, double cos) = Math.SinCos(-Math.PI * i / half);
            (_cos[i], _sin[i]) = ((float)cos, (float)sin);
        }

        _matrixTwiddles = CacheLine.NewTable(length);
        for (int column = 0; column < _rows.Length; column++)
        {
            for (int row = 0; row < _columns.Length; row++)
            {
                int at = ((((column / lanes) * _columns.Length) + row) * 2 * lanes) + (column % lanes);
                int turn = 2 * row * column, sign = turn < half ? 1 : -1;
                (_matrixTwiddles[at], _matrixTwiddles[at + lanes]) = (sign * _cos[turn % half], sign * _sin[turn % half]);
            }
        }
    }

    public int Length { get; }

    /// <summary>The number of frequencies, from zero to the Nyquist frequency.</summary>
    public int Bins => (Length / 2) + 1;

    public static RealFft Of(int length) => Plans.GetOrAdd(length, static size => new RealFft(size));

    /// <summary>Writes the unscaled spectrum: <see cref="Bins"/> real parts and as many imaginary parts.</summary>
    public void Forward(ReadOnlySpan<float> samples, Span<float> re, Span<float> im)
    {
        int half = Length / 2;
        int lanes = Vector<float>.Count;
        TransformPairs(samples[..Length], re[..half], im[..half]);
        (re[half], im[half]) = (re[0], im[0]);

        // Each frequency is made from the pairs' spectrum there and at its mirror image, and so is that image.
        float middleIm = -im[half / 2];
        ReadOnlySpan<Vector<float>> cos = _cos.AsSpan().AsVectors(), sin = _sin.AsSpan().AsVectors();
        for (int low = 0, turn = 0; low < half / 2; low += lanes, turn++)
        {
            int high = half - low - lanes + 1;
            var own = new ComplexLanes(Vector.LoadUnsafe(ref re[low]), Vector.LoadUnsafe(ref im[low]));
            var image = new ComplexLanes(Lanes.Reverse(Vector.LoadUnsafe(ref re[high])), Lanes.Reverse(Vector.LoadUnsafe(ref im[high])));
            var even = new ComplexLanes(own.Re + image.Re, own.Im - image.Im);
            ComplexLanes odd = ComplexLanes.Product(own.Im + image.Im, image.Re - own.Re, cos[turn], sin[turn]);
            ((even.Re + odd.Re) * 0.5f).StoreUnsafe(ref re[low]);
            ((even.Im + odd.Im) * 0.5f).StoreUnsafe(ref im[low]);
            Lanes.Reverse((even.Re - odd.Re) * 0.5f).StoreUnsafe(ref re[high]);
            Lanes.Reverse((odd.Im - even.Im) * 0.5f).StoreUnsafe(ref im[high]);
        }

        im[half / 2] = middleIm;
    }

    /// <summary>Undoes <see cref="Forward"/>, scale included.</summary>
    public void Inverse(ReadOnlySpan<float> re, ReadOnlySpan<float> im, Span<float> samples)
    {
        int half = Length / 2;
        using var work = new Pooled<float>(Length);
        Mirror(re, im, work.Span);
        ReadOnlySpan<Vector<float>> real = re[..half].AsVectors(), imaginary = im[..half].AsVectors();
        Span<Vector<float>> cos = _cos.AsSpan().AsVectors(), sin = _sin.AsSpan().AsVectors();
        Span<Vector<float>> planes = work.Span.AsVectors(), pairs = samples[..Length].AsVectors();
        for (int i = 0; i < real.Length; i++)
        {
            Vector<float> otherRe = planes[i], otherIm = planes[i + real.Length];
            ComplexLanes odd = ComplexLanes.Product(real[i] - otherRe, imaginary[i] + otherIm, cos[i], -sin[i]);

            // Swapping the parts before and after makes the forward transform an inverse one.
            Lanes.Zip(imaginary[i] - otherIm + odd.Re, real[i] + otherRe - odd.Im, out pairs[2 * i], out pairs[(2 * i) + 1]);
        }

        TransformPairs(samples[..Length], work.Span[..half], work.Span[half..]);
        float scale = 1f / Length;
        for (int i = 0; i < real.Length; i++)
        {
            Lanes.Zip(planes[i + real.Length] * scale, planes[i] * scale, out pairs[2 * i], out pairs[(2 * i) + 1]);
        }
    }

    private void Mirror(ReadOnlySpan<float> re, ReadOnlySpan<float> im, Span<float> mirror)
    {
        int half = Length / 2;
        re.Slice(1, half).CopyTo(mirror);
        im.Slice(1, half).CopyTo(mirror[half..]);
        mirror[..half].Reverse();
        mirror[half..].Reverse();
    }

    private void TransformPairs(ReadOnlySpan<float> pairs, Span<float> re, Span<float> im)
    {
        int lanes = ComplexLanes.Count, height = _columns.Length, width = _rows.Length;
        using var matrix = new Pooled<float>(Length);
        using var strips = new Pooled<float>(4 * width * lanes);
        Span<ComplexLanes> strip = strips.Span.AsComplexLanes()[..width], scratch = strips.Span.AsComplexLanes()[width..];
        ReadOnlySpan<Vector<float>> input = pairs.AsVectors();
        ReadOnlySpan<ComplexLanes> twiddles = _matrixTwiddles.AsSpan().AsComplexLanes();
        for (int column = 0; column < width; column += lanes)
        {
            for (int row = 0, at = 2 * column / lanes; row < height; row++, at += 2 * width / lanes)
            {
                strip[row] = Lanes.Unzip(input[at], input[at + 1]);
            }

            Span<ComplexLanes> done = _columns.Transform(strip, scratch);
            ReadOnlySpan<ComplexLanes> turns = twiddles.Slice(column / lanes * height, height);
            for (int row = 0; row < done.Length; row++)
            {
                done[row] = ComplexLanes.Product(done[row].Re, done[row].Im, turns[row].Re, turns[row].Im);
            }

            Span<float> values = MemoryMarshal.Cast<ComplexLanes, float>(done);
            for (int row = 0; row < height; row += lanes)
            {
                Span<float> target = matrix.Span[(2 * ((row * width) + (column * lanes)))..];
                LaneSquare.Transpose(values[(2 * row * lanes)..], 2 * lanes, target, 2 * lanes);
                LaneSquare.Transpose(values[(((2 * row) + 1) * lanes)..], 2 * lanes, target[lanes..], 2 * lanes);
            }
        }

        Span<Vector<float>> real = re.AsVectors(), imaginary = im.AsVectors();
        for (int group = 0, groups = height / lanes; group < groups; group++)
        {
            Span<ComplexLanes> done = _rows.Transform(matrix.Span.AsComplexLanes()[(group * width)..], scratch);
            for (int column = 0, at = group; column < done.Length; column++, at += groups)
            {
                real[at] = done[column].Re;
                imaginary[at] = done[column].Im;
            }
        }
    }
}
