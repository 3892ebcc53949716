using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace Afp.Fingerprint.Sketching;

/// <summary>A way to sketch a track in few bytes: time is cut into columns, and each holds the bins of its four leading notes.</summary>
internal sealed record Sketch(int ColumnFrames)
{
    public const int NotesPerColumn = 4;

    /// <summary>Columns are summed so many at a time, so a track has a multiple of this.</summary>
    public const int RunColumns = 8;

    public const int RunBytes = RunColumns * NotesPerColumn;

    /// <summary>Fills a column that has too few notes. No peak has this bin.</summary>
    public const byte Rest = byte.MaxValue;

    /// <summary>A table has a row for every byte, so that no note can reach outside it.</summary>
    public const int Rows = byte.MaxValue + 1;

    // A query's map holds little of what lasts throughout, so a note counts less if it has sounded in the last few seconds.
    private const float HeldDiscount = 0.6f;
    private const float MemoryFrames = 160;

    private const float MeritSteps = 20;

    /// <summary>Columns of 96 ms, for a close look at single places.</summary>
    public static Sketch Fine { get; } = new(6);

    /// <summary>Columns of 256 ms, for a sweep of unchanged audio, or of a few seconds.</summary>
    public static Sketch Medium { get; } = new(16);

    /// <summary>Columns of 512 ms, for a sweep under many guesses.</summary>
    public static Sketch Coarse { get; } = new(32);

    public int Columns(int trackFrames) => (trackFrames / ColumnFrames) + 1;

    public int Bytes(int trackFrames) => (Columns(trackFrames) + RunColumns - 1) / RunColumns * RunBytes;

    public byte[] Draw(ReadOnlySpan<Peak> peaks, int trackFrames)
    {
        byte[] notes = new byte[Bytes(trackFrames)];
        Span<float> weights = stackalloc float[Rows];
        Span<float> recentWeights = stackalloc float[Rows];
        int next = 0;
        for (int column = 0; column * NotesPerColumn < notes.Length; column++)
        {
            int first = next;
            for (; next < peaks.Length && peaks[next].Frame < (column + 1) * ColumnFrames; next++)
            {
                weights[peaks[next].Bin] += peaks[next].Weight * peaks[next].Weight;
            }

            WriteLeaders(peaks[first..next], weights, recentWeights, notes.AsSpan(column * NotesPerColumn));
            TensorPrimitives.Lerp(recentWeights, weights, ColumnFrames / MemoryFrames, recentWeights);
            weights.Clear();
        }

        return notes;
    }

    // A lane keeps its value if that is larger; else it takes the new one, or its upper neighbour's if that is pushed down too.
    private static Vector128<int> Insert(Vector128<int> descending, int value)
    {
        Vector128<int> above = Vector128.Shuffle(descending, Vector128.Create(0, 0, 1, 2)).WithElement(0, int.MaxValue);
        return Vector128.Max(descending, Vector128.Min(above, Vector128.Create(value)));
    }

    private static void WriteLeaders(ReadOnlySpan<Peak> peaks, ReadOnlySpan<float> weights, ReadOnlySpan<float> recentWeights, Span<byte> column)
    {
        // Each lane is a note's merit and then its bin, the best first.
        Vector128<int> leaders = Vector128.Create((int)Rest);
        foreach (Peak peak in peaks)
        {
            float merit = MeritSteps * (weights[peak.Bin] - (HeldDiscount * recentWeights[peak.Bin]));
            int note = (float.ConvertToIntegerNative<int>(float.MaxNative(merit, 1)) << 8) | peak.Bin;
            leaders = Insert(leaders, Vector128.EqualsAny(leaders, Vector128.Create(note)) ? 0 : note);
        }

        for (int note = 0; note < NotesPerColumn; note++)
        {
            column[note] = (byte)leaders[note];
        }
    }
}
