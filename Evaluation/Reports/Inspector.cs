using Afp.Evaluation.FrontEnds;
using Afp.Recognition;
using Afp.Recognition.Queries;

namespace Afp.Evaluation.Reports;

/// <summary>Draws up to twelve seconds of a file: its CQT and peaks, the denoiser's, and its match if there is a catalogue.</summary>
internal static class Inspector
{
    public static async Task<(byte[] Png, Match? Match)> DrawAsync(string path, double startSeconds, IFrontEnd? denoiser, Recognizer? recognizer, CancellationToken cancellation)
    {
        if (Pictures.Problem is { } problem)
        {
            throw new IOException($"no picture can be drawn: {problem}");
        }

        FingerprintSettings settings = recognizer is null ? FingerprintSettings.Default : await recognizer.Engine.ReadSettingsAsync(cancellation).ConfigureAwait(false);
        CqtSettings cqt = settings.Cqt;
        using AudioReader reader = InputFile.Named(path).Open(new() { Cancellation = cancellation });
        float[] samples = new Excerpt(reader.ToMono(cqt.SampleRate), startSeconds, startSeconds + (QueryWindow.MostFrames / cqt.FramesPerSecond())).ReadAll();
        Analysis raw = samples.Length > 0 ? Analysis.Of(samples, settings) : throw new AudioException(path, $"it ends before {startSeconds:0.##} s");
        List<SpectrogramPanel> panels = [new($"{Path.GetFileName(path)}: CQT", raw.Magnitude, Marks.Kept("final peaks", Marks.Of(raw.Final)))];
        if (denoiser is not null && (denoiser.Options.ModelPath is not null || cqt == FingerprintSettings.Default.Cqt) && denoiser.Analyse(samples, settings) is var denoised)
        {
            panels.Add(new($"Denoised CQT ({denoiser.Name})", denoised.Magnitude, Marks.Kept("final peaks", Marks.Of(denoised.Final))));
        }

        Match? match = recognizer is not null && await recognizer.IdentifyAsync(samples, cqt.SampleRate, cancellationToken: cancellation).ConfigureAwait(false) is [var best, ..] ? best : null;
        if (match is not null)
        {
            Explanation why = await new Explainer(recognizer!.Engine, settings).ExplainAsync(samples, match, cancellation).ConfigureAwait(false);
            IEnumerable<(double, double)> Cells(bool heard) => why.Peaks.Where(peak => peak.IsHeard == heard).Select(peak => (peak.Frame + (why.Start.TotalSeconds * cqt.FramesPerSecond()), peak.Bin));
            panels.Add(new($"Match: {match.Track.Title} at {match.Offset.TotalSeconds:0.00} s, confidence {match.Confidence:0.000}, tempo {match.Tempo:0.000}, pitch {match.Pitch:+0.00;-0.00;0}",
                raw.Magnitude, Marks.Lost("the track's peaks, masked", Cells(false)), Marks.Kept("heard in the recording", Cells(true))));
        }
        else if (recognizer is not null)
        {
            panels[0] = panels[0] with { Title = $"{panels[0].Title} (no match)" };
        }

        return (SpectrogramPlot.ToPng(panels, cqt, startSeconds), match);
    }
}
