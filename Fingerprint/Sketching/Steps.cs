using System.Numerics.Tensors;

namespace Afp.Fingerprint.Sketching;

/// <summary>Turns a map's cells into small whole numbers, of which a few dozen sum to a byte.</summary>
/// <param name="PerDeviation">What one standard deviation becomes.</param>
internal readonly record struct Steps(float PerDeviation)
{
    // So that one loud cell cannot make a match.
    private const int HighestDeviations = 5;

    /// <summary>The standard deviation of a sum over so many columns of random notes.</summary>
    public float DeviationOf(float columns) => PerDeviation * MathF.Sqrt(Sketch.NotesPerColumn * columns);

    /// <summary>Scales and rounds the cells, in place.</summary>
    public void Quantise(Spectrogram cells)
    {
        // The floor keeps an empty map empty.
        float deviation = Math.Max(1, MathF.Sqrt(TensorPrimitives.SumOfSquares<float>(cells.Values) / cells.Values.Length));
        var highest = new Vector<float>(HighestDeviations * PerDeviation);
        foreach (ref Vector<float> values in cells.Values.AsVectors())
        {
            values = Vector.Round(Vector.ClampNative(values * (PerDeviation / deviation), -highest, highest));
        }
    }

    /// <summary>Writes a row of quantised cells down a table, in which bins lie <paramref name="stride"/> cells apart.</summary>
    public static void Write(ReadOnlySpan<float> row, int binShift, Span<sbyte> cells, int stride)
    {
        for (int bin = Math.Max(0, -binShift); bin < Math.Min(row.Length, row.Length - binShift); bin++)
        {
            cells[bin * stride] = (sbyte)float.ConvertToIntegerNative<int>(row[bin + binShift]);
        }
    }
}
