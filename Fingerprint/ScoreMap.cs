using System.Numerics;
using Afp.Dsp;

namespace Afp.Fingerprint;

/// <summary>
/// A query's evidence laid out bin by bin with zeros around it, so that one vector load scores a peak at many
/// neighbouring offsets. Each bin has a mean of zero, and the whole an RMS of one.
/// </summary>
internal sealed class ScoreMap : IDisposable
{
    public const int MarginFrames = 80;
    public const int MarginBins = 12;

    private readonly Spectrogram _rows;

    public ScoreMap(Spectrogram evidence)
    {
        (Frames, Bins) = (evidence.Frames, evidence.Bins);
        int lanes = Vector<float>.Count;
        using Spectrogram centred = new(Lanes.RoundUp(Frames), Bins);
        Standardise(evidence, centred);
        _rows = new Spectrogram(Bins + (2 * MarginBins), centred.Frames + (2 * MarginFrames));
        _rows.Values.Clear();
        for (int bin = 0; bin < Bins; bin += lanes)
        {
            for (int frame = 0; frame < centred.Frames; frame += lanes)
            {
                Lanes.Transpose(centred.Values[((frame * Bins) + bin)..], Bins, _rows.Values[IndexOf(frame, bin)..], Stride);
            }
        }
    }

    public int Frames { get; }

    public int Bins { get; }

    public int Stride => _rows.Bins;

    public ReadOnlySpan<float> Values => _rows.Values;

    public int IndexOf(int frame, int bin) => ((bin + MarginBins) * Stride) + MarginFrames + frame;

    public void Dispose() => _rows.Dispose();

    private static void Standardise(Spectrogram evidence, Spectrogram result)
    {
        Span<Vector<float>> means = stackalloc Vector<float>[evidence.Bins / Vector<float>.Count];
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

        foreach (ref Vector<float> mean in means)
        {
            mean /= Math.Max(1, evidence.Frames);
            energy -= mean * mean * evidence.Frames;
        }

        // The floor keeps an empty map empty.
        float scale = 1 / MathF.Sqrt(Math.Max(Vector.Sum(energy) / Math.Max(1, evidence.Values.Length), 0.05f));
        result.Values[evidence.Values.Length..].Clear();
        for (int frame = 0; frame < evidence.Frames; frame++)
        {
            Span<Vector<float>> row = evidence.Row(frame).AsVectors(), output = result.Row(frame).AsVectors();
            for (int i = 0; i < row.Length; i++)
            {
                output[i] = (row[i] - means[i]) * scale;
            }
        }
    }
}
