namespace Afp.Fingerprint;

/// <summary>The final peaks of a stream of any length, holding only a few seconds of spectrogram at a time.</summary>
internal static class PeakStream
{
    private const int BlocksPerStretch = 16;

    public static List<Peak> Read(SampleReader read, FingerprintSettings settings, CancellationToken cancellation = default)
    {
        Cqt cqt = Cqt.For(settings.Cqt);
        var stream = new CqtStream(cqt, read);

        // A final peak depends on its rivals, and they on the loudness around them, which reaches further than their salience.
        int bins = settings.Cqt.Bins, context = PeakPicker.RivalFrames + PeakStages.LoudnessFrames;
        int capacity = (BlocksPerStretch * cqt.FramesPerBlock) + (2 * context);
        using var buffer = new Pooled<float>(capacity * bins);
        var peaks = new List<Peak>();
        for (int firstFrame = 0, held = 0, settled = 0; ;)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = 1;
            while (held + cqt.FramesPerBlock <= capacity && (count = stream.ReadBlock(buffer.Span[(held * bins)..])) > 0)
            {
                held += count;
            }

            using Spectrogram stretch = Spectrogram.Of(buffer.Span[..(held * bins)], bins);
            int end = count == 0 ? held : held - context;
            foreach (Peak peak in PeakStages.Final(stretch, settings))
            {
                if (peak.Frame >= settled && peak.Frame < end)
                {
                    peaks.Add(peak with { Frame = peak.Frame + firstFrame });
                }
            }

            if (count == 0)
            {
                return peaks;
            }

            buffer.Span[((end - context) * bins)..(held * bins)].CopyTo(buffer.Span);
            (firstFrame, held, settled) = (firstFrame + end - context, 2 * context, context);
        }
    }
}
