namespace Afp.Fingerprint;

/// <summary>How far each cell of a CQT stands out from those around it, whatever the gain and the channel's colour.</summary>
internal sealed class Salience : IDisposable
{
    public const int RadiusFrames = 15;
    public const int RadiusBins = 6;

    /// <summary>Added before the logarithm, as a share of the mean magnitude nearby, so that near-silence has no detail.</summary>
    public const float FloorShare = 0.01f;

    /// <summary>Keeps the logarithm of digital silence finite.</summary>
    public const float SmallestMagnitude = 1e-9f;

    /// <summary>Cells that stand out by less than this (6 dB) are zero in the sparse salience, and cannot be peaks.</summary>
    public const float SparseThreshold = 0.7f;

    // The energy of all frames before each one.
    private readonly double[] _energyBefore;

    public Salience(Spectrogram magnitude)
    {
        _energyBefore = new double[magnitude.Frames + 1];
        Level = LogLevel(magnitude, _energyBefore);
        Contrast = magnitude.Blank();
        Neighbourhood.MeanOverFrames(Level, RadiusFrames, Contrast);
        Neighbourhood.MeanOverBins(Contrast, RadiusBins, Contrast);
        Span<Vector<float>> level = Level.Values.AsVectors(), contrast = Contrast.Values.AsVectors();
        for (int i = 0; i < level.Length; i++)
        {
            contrast[i] = level[i] - contrast[i];
        }
    }

    /// <summary>The natural logarithm of the floored magnitude.</summary>
    public Spectrogram Level { get; }

    /// <summary>The level less its mean over the neighbourhood: what the docs call the salience.</summary>
    public Spectrogram Contrast { get; }

    /// <summary>The contrast in excess of <see cref="SparseThreshold"/>.</summary>
    public Spectrogram Sparse()
    {
        Spectrogram sparse = Contrast.Blank();
        Span<Vector<float>> contrast = Contrast.Values.AsVectors(), excess = sparse.Values.AsVectors();
        for (int i = 0; i < contrast.Length; i++)
        {
            excess[i] = Vector.MaxNative(contrast[i] - new Vector<float>(SparseThreshold), Vector<float>.Zero);
        }

        return sparse;
    }

    /// <summary>Writes, for each frame, the natural logarithm of the RMS magnitude of the frames around it.</summary>
    public void Loudness(int radiusFrames, Span<float> loudness)
    {
        for (int frame = 0; frame < loudness.Length; frame++)
        {
            int from = Math.Max(0, frame - radiusFrames);
            int to = Math.Min(Level.Frames, frame + radiusFrames + 1);
            double meanSquare = (_energyBefore[to] - _energyBefore[from]) / ((to - from) * Level.Bins);
            loudness[frame] = MathF.Log((float)Math.Sqrt(meanSquare) + SmallestMagnitude);
        }
    }

    public void Dispose()
    {
        Level.Dispose();
        Contrast.Dispose();
    }

    private static Spectrogram LogLevel(Spectrogram magnitude, Span<double> energyBefore)
    {
        using var totals = new Pooled<double>(magnitude.Frames + 1);
        Span<double> before = totals.Span;
        before[0] = 0;
        for (int frame = 0; frame < magnitude.Frames; frame++)
        {
            Vector<float> sum = default;
            Vector<float> energy = default;
            foreach (Vector<float> values in magnitude.Row(frame).AsVectors())
            {
                sum += values;
                energy += values * values;
            }

            before[frame + 1] = before[frame] + Vector.Sum(sum);
            energyBefore[frame + 1] = energyBefore[frame] + Vector.Sum(energy);
        }

        Spectrogram level = magnitude.Blank();
        for (int frame = 0; frame < magnitude.Frames; frame++)
        {
            int from = Math.Max(0, frame - RadiusFrames), to = Math.Min(magnitude.Frames, frame + RadiusFrames + 1);
            var floor = new Vector<float>((float)(FloorShare * (before[to] - before[from]) / ((to - from) * magnitude.Bins)) + SmallestMagnitude);
            Span<Vector<float>> input = magnitude.Row(frame).AsVectors(), output = level.Row(frame).AsVectors();
            for (int i = 0; i < input.Length; i++)
            {
                output[i] = FastMath.Log(input[i] + floor);
            }
        }

        return level;
    }
}
