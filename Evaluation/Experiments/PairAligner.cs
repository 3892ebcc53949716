using System.Numerics.Tensors;

namespace Afp.Evaluation.Experiments;

/// <summary>Lines up a recording with its clean source: to the frame by their peaks, then to the sample by their waveforms.</summary>
internal static class PairAligner
{
    private const int ProbeSeconds = 30;
    private const int RefineFrames = 4;

    // Unrelated music seldom scores this many times the spread of the map.
    private const double LeastScore = 7;

    /// <summary>The parts that overlap, and the time in the clean file at which the other starts.</summary>
    public static (Clip Pair, double OffsetSeconds) Read(string cleanPath, string noisyPath)
    {
        float[] clean = AudioReader.ReadMono(cleanPath, Trial.SampleRate);
        float[] noisy = AudioReader.ReadMono(noisyPath, Trial.SampleRate);
        return Align(clean, noisy) ?? throw new AudioException(noisyPath, $"it cannot be aligned with {cleanPath}; they do not seem to hold the same audio");
    }

    /// <summary>The same for samples. Null if they do not seem to hold the same audio.</summary>
    public static (Clip Pair, double OffsetSeconds)? Align(float[] clean, float[] noisy)
    {
        if ((noisy.Length <= clean.Length ? Find(noisy, clean) : -Find(clean, noisy)) is not { } offset)
        {
            return null;
        }

        int from = Math.Max(0, offset);
        int to = Math.Min(clean.Length, noisy.Length + offset);
        return (new Clip(clean[from..to], noisy[(from - offset)..(to - offset)]), (double)offset / Trial.SampleRate);
    }

    /// <summary>The sample of the longer signal at which the shorter starts.</summary>
    private static int? Find(float[] shorter, float[] longer)
    {
        int hop = Trial.Settings.Cqt.HopSamples, length = Math.Min(shorter.Length, ProbeSeconds * Trial.SampleRate);
        List<Peak> peaks = PeakStream.Read(new MemorySource(longer, Trial.SampleRate).Fill, Trial.Settings);

        // The two may overlap at either end only.
        (int Skip, int Frame, double Score) best = new[] { (shorter.Length - length) / 2, 0, shorter.Length - length }.Distinct()
            .Select(skip => BestFrame(shorter.AsSpan(skip, length), peaks, (longer.Length / hop) + 1) is var (frame, score) ? (skip, frame, score) : default).MaxBy(probe => probe.score);
        return best.Score < LeastScore ? null : Refine(shorter.AsSpan(best.Skip, length), longer, best.Frame * hop, RefineFrames * hop) - best.Skip;
    }

    private static (int Frame, double Score) BestFrame(ReadOnlySpan<float> probe, List<Peak> peaks, int frames)
    {
        using var salience = new Salience(Cqt.For(Trial.Settings.Cqt).Transform(probe));
        using var map = new ScoreMap(Evidence.Of(salience, out _));
        ScoredAlignment best = peaks.Slide(map, new Alignment(frames, Tempo: 1, HalfBins: 0), (0, map.Frames));
        return ((int)best.Alignment.Offset, best.Score);
    }

    // Differences of samples flatten the spectrum, which sharpens the correlation's peak.
    private static int Refine(ReadOnlySpan<float> probe, float[] longer, int rough, int reach)
    {
        float[] around = new float[probe.Length + (2 * reach)], reversed = new float[probe.Length];
        for (int i = Math.Max(0, reach + 1 - rough); i < around.Length && rough - reach + i < longer.Length; i++)
        {
            around[i] = longer[rough - reach + i] - longer[rough - reach + i - 1];
        }

        TensorPrimitives.Subtract(probe[1..], probe[..^1], reversed.AsSpan(1));
        Array.Reverse(reversed);
        return rough - reach + TensorPrimitives.IndexOfMaxMagnitude(Convolution.Of(around, reversed, probe.Length - 1, (2 * reach) + 1));
    }
}
