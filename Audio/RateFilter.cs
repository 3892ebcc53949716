using System.Numerics;
using System.Numerics.Tensors;

namespace Afp.Audio;

/// <summary>Runs a <see cref="SincKernel"/> over blocks of whole periods. A period is the time after which the kernel's phases repeat.</summary>
internal sealed class RateFilter
{
    private const int MostCached = 64;

    // A shorter period would leave lanes idle, so several count as one.
    private const int LeastPeriodOutputs = 4 * Lanes.Most;

    // All the usual rates have periods within this. For others, the columns would take megabytes.
    private const int LongestTabulatedPeriod = 2048;
    private const int PeriodsAtOnce = 8;

    private static readonly ConcurrentDictionary<(int, int), RateFilter> Cache = new();

    private readonly SincKernel _kernel;
    private readonly int _periodInputs;
    private readonly int _periodOutputs;

    // For each group of a vector's worth of adjacent outputs, and each input that the group reads: that input's weight in each output.
    private readonly ArraySegment<float>? _columns;
    private readonly int _groupInputs;

    private RateFilter(int fromRate, int toRate)
    {
        _kernel = new SincKernel(fromRate, toRate);
        int periodsPerSecond = (int)BigInteger.GreatestCommonDivisor(fromRate, toRate);
        int repeats = Math.Max(1, LeastPeriodOutputs / (toRate / periodsPerSecond));
        _periodInputs = repeats * (fromRate / periodsPerSecond);
        _periodOutputs = repeats * (toRate / periodsPerSecond);
        _groupInputs = FirstInputOf(Vector<float>.Count) + 1 + _kernel.Length;

        bool isTabulated = Math.Max(_periodInputs, _periodOutputs) <= LongestTabulatedPeriod;
        _columns = isTabulated ? TabulateColumns() : default(ArraySegment<float>?);
        BlockInputs = (isTabulated ? PeriodsAtOnce : 1) * _periodInputs;
        BlockOutputs = (isTabulated ? PeriodsAtOnce : 1) * _periodOutputs;
    }

    public int BlockInputs { get; }

    public int BlockOutputs { get; }

    /// <summary>How many inputs before a block's own it reads.</summary>
    public int Lead => _kernel.Lead;

    /// <summary>A block's own inputs, and those on either side that it reads.</summary>
    public int InputsRead => BlockInputs + _groupInputs;

    /// <summary>A block's outputs, and room for its last vector to overhang.</summary>
    public int OutputsWritten => BlockOutputs + Lanes.Most;

    public static RateFilter Between(int fromRate, int toRate)
    {
        if (Cache.Count > MostCached)
        {
            Cache.Clear();
        }

        return Cache.GetOrAdd((fromRate, toRate), static rates => new RateFilter(rates.Item1, rates.Item2));
    }

    /// <summary>Writes at least the first <paramref name="count"/> outputs of a block.</summary>
    public void Apply(ReadOnlySpan<float> input, Span<float> output, int count)
    {
        if (_columns is not { } columns)
        {
            for (int index = 0; index < count; index++)
            {
                output[index] = TensorPrimitives.Dot(TapsOf(index), input.Slice(FirstInputOf(index), _kernel.Length));
            }

            return;
        }

        for (int first = 0; first < _periodOutputs; first += Vector<float>.Count)
        {
            ReadOnlySpan<float> weights = columns.AsSpan(first * _groupInputs, Vector<float>.Count * _groupInputs);
            ApplyGroup(weights.AsVectors(), input[FirstInputOf(first)..], output[first..]);
        }
    }

    private int FirstInputOf(int output) => (int)((long)output * _periodInputs / _periodOutputs);

    private ReadOnlySpan<float> TapsOf(int output) => _kernel.TapsAt((double)((long)output * _periodInputs % _periodOutputs) / _periodOutputs);

    private ArraySegment<float> TabulateColumns()
    {
        ArraySegment<float> columns = CacheLine.NewTable(Lanes.RoundUp(_periodOutputs) * _groupInputs);
        for (int output = 0; output < Lanes.RoundUp(_periodOutputs); output++)
        {
            int lane = output % Vector<float>.Count;
            int first = output - lane;
            int laterInputs = FirstInputOf(output) - FirstInputOf(first);
            Span<float> group = columns.AsSpan((first * _groupInputs) + (laterInputs * Vector<float>.Count));
            Interleaving.Insert(TapsOf(output), lane, Vector<float>.Count, group);
        }

        return columns;
    }

    // The same group in each period of the block, so that all share each load of the weights. No sum crosses lanes.
    // A group that overhangs its period writes the next period's first outputs again, with the same values.
    private void ApplyGroup(ReadOnlySpan<Vector<float>> weights, ReadOnlySpan<float> input, Span<float> output)
    {
        nuint step = (nuint)_periodInputs;
        ref float samples = ref MemoryMarshal.GetReference(input[..(((PeriodsAtOnce - 1) * _periodInputs) + weights.Length)]);
        Vector<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        foreach (Vector<float> weight in weights)
        {
            a = AddProduct(a, weight, ref samples, 0);
            b = AddProduct(b, weight, ref samples, step);
            c = AddProduct(c, weight, ref samples, 2 * step);
            d = AddProduct(d, weight, ref samples, 3 * step);
            e = AddProduct(e, weight, ref samples, 4 * step);
            f = AddProduct(f, weight, ref samples, 5 * step);
            g = AddProduct(g, weight, ref samples, 6 * step);
            h = AddProduct(h, weight, ref samples, 7 * step);
            samples = ref Unsafe.Add(ref samples, 1);
        }

        ReadOnlySpan<Vector<float>> sums = [a, b, c, d, e, f, g, h];
        for (int period = 0; period < PeriodsAtOnce; period++)
        {
            sums[period].CopyTo(output[(period * _periodOutputs)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> AddProduct(Vector<float> sum, Vector<float> weight, ref float samples, nuint at) =>
        Vector.MultiplyAddEstimate(weight, new Vector<float>(Unsafe.Add(ref samples, at)), sum);
}
