using System.Numerics;

namespace Afp.Denoiser;

/// <summary>
/// The planes in which a detector sees steady tones. The CQT's windows are short at high pitches, so a held note there
/// sinks into noise, and looks like a voice. In a long window the note stays on one line while noise and gliding
/// voices spread out. Part of model format 2.
/// </summary>
internal static class ToneFeatures
{
    public const int Count = 8;

    /// <summary>A row of these planes stands for this many frames of the CQT.</summary>
    public const int RowFrames = 4;

    private const int BackgroundRows = 24;

    private static readonly Analysis Medium = new(WindowFrames: 16, StepRows: 1);
    private static readonly Analysis Long = new(WindowFrames: 64, StepRows: 3);

    public static int Rows(int frames) => (frames + RowFrames - 1) / RowFrames;

    /// <summary><see cref="Count"/> planes, one after another, each of <see cref="Rows"/> rows.</summary>
    public static Spectrogram Of(Waveform sound, int frames, CqtSettings cqt)
    {
        int rows = Rows(frames);
        var planes = new Spectrogram(Count * rows, cqt.Bins);
        planes.Values.Clear();
        using Spectrogram mediumLines = StrongestLines(sound, rows, cqt, Medium);
        using Spectrogram longLines = StrongestLines(sound, rows, cqt, Long);
        using var medium = new Salience(mediumLines);
        using var slow = new Salience(longLines);
        Span<float> Plane(int index) => planes.Values.Slice(index * rows * cqt.Bins, rows * cqt.Bins);

        medium.Contrast.Values.CopyTo(Plane(0));
        slow.Contrast.Values.CopyTo(Plane(1));
        WriteRise(medium, Plane(2));
        WriteRise(slow, Plane(3));

        // Harmonics lie further apart than a small kernel reaches, so they are brought alongside.
        int octave = cqt.BinsPerOctave;
        int fifth = (int)Math.Round(octave * Math.Log2(1.5));
        AddShifted(medium.Contrast, [octave], Plane(4));
        AddShifted(medium.Contrast, [-octave], Plane(5));
        AddShifted(medium.Contrast, [fifth, -fifth], Plane(6));
        AddShifted(slow.Contrast, [octave, -octave, octave + fifth], Plane(7));
        return planes;
    }

    // A hum is as steady as a note, but does not rise above its own past and future.
    private static void WriteRise(Salience lines, Span<float> plane)
    {
        using Spectrogram background = lines.Level.Blank();
        Neighbourhood.MeanOverFrames(lines.Level, BackgroundRows, background);
        TensorPrimitives.Subtract(lines.Level.Values, background.Values, plane);
    }

    private static void AddShifted(Spectrogram source, ReadOnlySpan<int> shiftsBins, Span<float> plane)
    {
        float gain = 1 / MathF.Sqrt(shiftsBins.Length);
        foreach (int shift in shiftsBins)
        {
            int count = Math.Max(0, source.Bins - Math.Abs(shift));
            for (int row = 0; row < source.Frames && count > 0; row++)
            {
                Span<float> target = plane.Slice((row * source.Bins) + Math.Max(0, -shift), count);
                TensorPrimitives.MultiplyAdd(source.Row(row).Slice(Math.Max(0, shift), count), gain, target, target);
            }
        }
    }

    /// <summary>For each row and bin, the magnitude of the strongest line of a long FFT that lies within the bin.</summary>
    private static Spectrogram StrongestLines(Waveform sound, int rows, CqtSettings cqt, Analysis analysis)
    {
        RealFft fft = RealFft.Of(analysis.WindowFrames * cqt.HopSamples);
        int[] edges = BinEdges(cqt, sound.BinOffset, fft);
        int lines = Lanes.RoundUp(fft.Bins);
        using var block = new Pooled<float>(fft.Length);
        using var spectrum = new Pooled<float>(2 * lines);
        Span<float> re = spectrum.Span[..lines];
        Span<float> im = spectrum.Span[lines..];
        spectrum.Span.Clear();

        var strongest = new Spectrogram(rows, cqt.Bins);
        for (int first = 0; first < rows; first += analysis.StepRows)
        {
            double centreFrame = (first * RowFrames) + (((analysis.StepRows * RowFrames) - 1) / 2.0);
            Cut(sound.Samples.Span, (int)(centreFrame * cqt.HopSamples) - (fft.Length / 2), block.Span);
            fft.Forward(block.Span, re, im);
            ToPower(re.AsVectors(), im.AsVectors());
            Pool(re, edges, strongest.Row(first));
            for (int row = first + 1; row < Math.Min(rows, first + analysis.StepRows); row++)
            {
                strongest.Row(first).CopyTo(strongest.Row(row));
            }
        }

        return strongest;
    }

    private static int[] BinEdges(CqtSettings cqt, double binOffset, RealFft fft)
    {
        int[] edges = new int[cqt.Bins + 1];
        for (int bin = 0; bin < edges.Length; bin++)
        {
            double line = cqt.FrequencyHz(bin + binOffset - 0.5) * fft.Length / cqt.SampleRate;
            edges[bin] = Math.Min((int)Math.Round(line), fft.Bins - 1);
        }

        return edges;
    }

    // Beyond either end of the samples is silence.
    private static void Cut(ReadOnlySpan<float> samples, int start, Span<float> block)
    {
        int from = Math.Clamp(start, 0, samples.Length);
        int to = Math.Clamp(start + block.Length, 0, samples.Length);
        block.Clear();
        if (from < to)
        {
            TensorPrimitives.Multiply(samples[from..to], Hann.Shared(block.Length).Slice(from - start, to - from), block[(from - start)..]);
        }
    }

    private static void ToPower(Span<Vector<float>> re, ReadOnlySpan<Vector<float>> im)
    {
        for (int i = 0; i < re.Length; i++)
        {
            re[i] = (re[i] * re[i]) + (im[i] * im[i]);
        }
    }

    private static void Pool(ReadOnlySpan<float> power, int[] edges, Span<float> row)
    {
        for (int bin = 0; bin < row.Length; bin++)
        {
            float highest = 0;
            foreach (float line in power[edges[bin]..(edges[bin + 1] + 1)])
            {
                highest = float.MaxNative(highest, line);
            }

            row[bin] = MathF.Sqrt(highest);
        }
    }

    /// <summary>An FFT's length in frames of the CQT, and how many rows share each one.</summary>
    private readonly record struct Analysis(int WindowFrames, int StepRows);
}
