using Afp.Recognition.Queries;

namespace Afp.Recognition.Monitoring;

/// <summary>A window at its place in a long input. A preview is a short extra one, taken between the regular ones.</summary>
internal sealed record PlacedWindow(long Start, QueryWindow Window, bool IsPreview = false)
{
    public const int UsualFrames = 672;
    public const int HopFrames = 512;

    public long End => Start + Window.Frames;

    /// <summary>Where the windows of an input of known length lie. The last one ends with it.</summary>
    public static IEnumerable<(int Start, int End)> SpansOver(int frames)
    {
        for (int next = 0, end = 0; end < frames; next += HopFrames)
        {
            end = Math.Min(frames, next + UsualFrames);
            yield return (Math.Max(0, end - UsualFrames), end);
        }
    }

    /// <summary>The parts of a window that none of some stretches covers. Those that are empty are left out.</summary>
    public static IEnumerable<(int Start, int End)> GapsIn((int Start, int End) window, IEnumerable<(long Start, long End)> covered)
    {
        var gaps = new List<(int Start, int End)>();
        int start = window.Start;
        foreach ((long from, long to) in covered.OrderBy(stretch => stretch.Start))
        {
            gaps.Add((start, (int)Math.Clamp(from, window.Start, window.End)));
            start = (int)Math.Clamp(to, start, window.End);
        }

        return gaps.Append((Start: start, window.End)).Where(gap => gap.End > gap.Start);
    }

    /// <summary>One window over the sound of several that overlap.</summary>
    public static PlacedWindow Join(PlacedWindow[] parts)
    {
        FingerprintSettings settings = parts[0].Window.Settings;
        int SamplesBefore(PlacedWindow part) => (int)(part.Start - parts[0].Start) * settings.Cqt.HopSamples;

        float[] samples = new float[SamplesBefore(parts[^1]) + parts[^1].Window.Samples.Length];
        foreach (PlacedWindow part in parts)
        {
            part.Window.Samples.CopyTo(samples.AsMemory(SamplesBefore(part)));
        }

        return new PlacedWindow(parts[0].Start, QueryWindow.Of(samples, settings, () => JoinLearnedEvidence(parts)));
    }

    // Each frame comes from the part in which it lies furthest from an edge, where the detector heard the most around it.
    private static Spectrogram? JoinLearnedEvidence(PlacedWindow[] parts)
    {
        if (parts.Any(part => part.Window.View(0).LearnedMap is null))
        {
            return null;
        }

        long start = parts[0].Start;
        var evidence = new Spectrogram((int)(parts[^1].End - start), parts[0].Window.Settings.Cqt.Bins);
        long frame = start;
        foreach ((int index, PlacedWindow part) in parts.Index())
        {
            long seam = index + 1 < parts.Length ? (part.End + parts[index + 1].Start) / 2 : part.End;
            ScoreMap map = part.Window.View(0).LearnedMap!;
            for (; frame < seam; frame++)
            {
                map.Recall((int)(frame - part.Start), evidence.Row((int)(frame - start)));
            }
        }

        return evidence;
    }
}
