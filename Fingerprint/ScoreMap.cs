using System.Numerics.Tensors;

namespace Afp.Fingerprint;

/// <summary>
/// A query's evidence laid out bin by bin with zeros around it, so that one vector load scores a peak at many
/// neighbouring offsets. It has a mean of zero and an RMS of one.
/// </summary>
internal sealed class ScoreMap : IDisposable
{
    public const int MarginFrames = 80;
    public const int MarginBins = 12;

    /// <summary>A map is scaled as if it had at least this variance, so that an empty one stays empty.</summary>
    public const float LeastVariance = 0.05f;

    private const float HalfHeldFrames = 200;

    // One gap is the margin of the rows on both its sides. A monitor keeps twenty maps for each source, and so each fits half a megabyte.
    private const int GapFrames = 96;

    private readonly Spectrogram _rows;

    // What was taken from each bin, and what the rest was multiplied by.
    private readonly float[] _means;
    private readonly float _scale;

    /// <param name="evidence">The map.</param>
    /// <param name="heldShare">How much stays of each bin's mean: of what lasts throughout, and so fits any music in the same key.</param>
    public ScoreMap(Spectrogram evidence, float heldShare = 0)
    {
        (Frames, Bins) = (evidence.Frames, evidence.Bins);
        int lanes = Vector<float>.Count;
        using Spectrogram centred = new(Lanes.RoundUp(Frames), Bins);
        _means = new float[Bins];
        _scale = Standardise(evidence, heldShare, _means.AsSpan().AsVectors(), centred);
        _rows = new Spectrogram(Bins + (2 * MarginBins), centred.Frames + GapFrames);
        _rows.Values.Clear();
        for (int bin = 0; bin < Bins; bin += lanes)
        {
            for (int frame = 0; frame < centred.Frames; frame += lanes)
            {
                LaneSquare.Transpose(centred.Values[((frame * Bins) + bin)..], Bins, _rows.Values[IndexOf(frame, bin)..], Stride);
            }
        }
    }

    public int Frames { get; }

    public int Bins { get; }

    public int Stride => _rows.Bins;

    public ReadOnlySpan<float> Values => _rows.Values;

    public int IndexOf(int frame, int bin) => ((bin + MarginBins) * Stride) + MarginFrames + frame;

    /// <summary>A held note says much about a second of music. Over a longer query it lifts every track in its key, so less of it is kept.</summary>
    public static float HeldShareOf(int frames) => 1 / (1 + MathF.Pow(frames / HalfHeldFrames, 2));

    /// <summary>At least <paramref name="count"/> frames of it, laid out frame by frame. They may reach into its margins.</summary>
    public Spectrogram ByFrames(int firstFrame, int count)
    {
        var frames = new Spectrogram(Lanes.RoundUp(count), Bins);
        for (int bin = 0; bin < Bins; bin += Vector<float>.Count)
        {
            for (int frame = 0; frame < frames.Frames; frame += Vector<float>.Count)
            {
                LaneSquare.Transpose(Values[IndexOf(firstFrame + frame, bin)..], Stride, frames.Values[((frame * Bins) + bin)..], Bins);
            }
        }

        return frames;
    }

    /// <summary>The mean of each bin and the next: what it would roughly be half a bin higher.</summary>
    public ScoreMap BetweenBins()
    {
        using Spectrogram padded = ByFrames(0, Frames);
        using Spectrogram evidence = padded.Slice(0, Frames);
        for (int frame = 0; frame < Frames; frame++)
        {
            TensorPrimitives.Add(padded.Row(frame)[..^1], padded.Row(frame)[1..], evidence.Row(frame));
        }

        return new ScoreMap(evidence, heldShare: 1);
    }

    /// <summary>Writes what was taken from each bin for lasting throughout, on the map's scale and with a mean of zero.</summary>
    public void RecallHeld(Span<float> held)
    {
        TensorPrimitives.Subtract(_means, TensorPrimitives.Average<float>(_means), held);
        TensorPrimitives.Multiply(held, _scale, held);
    }

    /// <summary>Writes one frame of the evidence that it was made from.</summary>
    public void Recall(int frame, Span<float> evidence)
    {
        ReadOnlySpan<float> values = Values;
        for (int bin = 0; bin < Bins; bin++)
        {
            evidence[bin] = (values[IndexOf(frame, bin)] / _scale) + _means[bin];
        }
    }

    public void Dispose() => _rows.Dispose();

    /// <summary>Fills <paramref name="means"/>, which start at zero, and returns the scale.</summary>
    private static float Standardise(Spectrogram evidence, float heldShare, Span<Vector<float>> means, Spectrogram result)
    {
        Vector<float> energy = default;
        for (int frame = 0; frame < evidence.Frames; frame++)
        {
            ReadOnlySpan<Vector<float>> row = evidence.Row(frame).AsVectors();
            for (int i = 0; i < row.Length; i++)
            {
                means[i] += row[i];
                energy += row[i] * row[i];
            }
        }

        var overall = new Vector<float>(TensorPrimitives.Sum<float>(MemoryMarshal.Cast<Vector<float>, float>(means)) / Math.Max(1, evidence.Values.Length));
        foreach (ref Vector<float> mean in means)
        {
            Vector<float> own = mean / Math.Max(1, evidence.Frames);
            Vector<float> kept = (own - overall) * heldShare;
            mean = own - kept;
            energy -= ((own * own) - (kept * kept)) * evidence.Frames;
        }

        float scale = 1 / MathF.Sqrt(Math.Max(Vector.Sum(energy) / Math.Max(1, evidence.Values.Length), LeastVariance));
        result.Values[evidence.Values.Length..].Clear();
        for (int frame = 0; frame < evidence.Frames; frame++)
        {
            Span<Vector<float>> row = evidence.Row(frame).AsVectors(), output = result.Row(frame).AsVectors();
            for (int i = 0; i < row.Length; i++)
            {
                output[i] = (row[i] - means[i]) * scale;
            }
        }

        return scale;
    }
}
