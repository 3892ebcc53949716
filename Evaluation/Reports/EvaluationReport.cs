using Afp.Denoiser.Restoration;
using Afp.Evaluation.Experiments;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;
using Afp.Recognition.Output;

namespace Afp.Evaluation.Reports;

/// <summary>The HTML report: a command's own table, and curves and samples of the hardest preset that it ran.</summary>
internal sealed class EvaluationReport(Trial trial, IReadOnlyList<Condition> conditions, IReadOnlyList<IFrontEnd> frontEnds)
{
    private static readonly double[] SnrsDb = [-20, -15, -10, -5, 0, 10];
    private static readonly double[] Lengths = [2, 3, 5, 7, 10];

    private readonly Condition _featured = (conditions.FirstOrDefault(condition => condition.Chain == Presets.CompleteHard)
        ?? conditions.LastOrDefault(condition => condition.Chain.AddsNoise()) ?? conditions[0]) with
    { SnrDb = null };

    // More curves than this cannot be told apart, and each costs a run.
    private readonly IFrontEnd[] _drawn = [.. frontEnds.Where(frontEnd => frontEnds.Count <= 4 || !Methods.FrontEnds.Contains(frontEnd.Name))];

    /// <summary>How many clips the report adds, for a progress bar.</summary>
    public int ExtraClips(bool hasPeaks) => ((SnrsDb.Length + Lengths.Length) * IdentifyExperiment.ClipsPerCondition(trial)) + (hasPeaks ? 0 : conditions.Count * trial.Count);

    public static byte[] OfPair(Clip pair, List<PeakRow> rows, IReadOnlyList<IFrontEnd> frontEnds, string description)
    {
        var page = new HtmlPage("afp: peaks of a pair of recordings");
        page.Paragraph(description);
        AddPeaks(page, rows);
        int length = Math.Min(pair.Clean.Length, 10 * Trial.SampleRate);
        AddSample(page, new Clip(pair.Clean[..length], pair.Degraded[..length]), frontEnds, "The start of the pair");
        return page.ToBytes();
    }

    public async Task<byte[]> WriteAsync(List<PeakRow>? peaks, List<IdentifyRow>? identification, IdentifyExperiment? experiment)
    {
        var page = new HtmlPage("afp evaluation");
        if (experiment is not null)
        {
            await AddIdentificationAsync(page, identification, experiment).ConfigureAwait(false);
        }

        AddPeaks(page, peaks ?? await PeakExperiment.RunAsync(trial, conditions.DistinctBy(condition => (condition.Chain, condition.SnrDb)), frontEnds).ConfigureAwait(false));
        AddSample(page, trial.Draw(_featured, trial.AllTracks(), "peaks", 0).Clip, _drawn, $"One clip of {_featured.Chain.Name}");
        page.Heading("Method");
        string[] generated = [.. trial.Sounds.GeneratedKindsUsed.Select(kind => SoundLibrary.FolderNames[kind])];
        page.Paragraph($"{trial.Music.Count} tracks, {trial.Count} clips for each condition, seed {trial.Seed}. "
            + (generated.Length > 0 ? $"These were generated, not recorded: {string.Join(", ", generated)}. " : "")
            + "Intervals are at 95%: Wilson's for rates, and a bootstrap over clips for peaks.");
        return page.ToBytes();
    }

    private static void AddPeaks(HtmlPage page, List<PeakRow> rows)
    {
        page.Heading("Peaks");
        page.Paragraph("A peak is kept if the clean audio has one within one bin and one frame of it. Extracted peaks are all maxima of the sparse salience; final peaks are those that a catalogue stores.");
        foreach (string stage in (string[])[PeakRow.Extracted, PeakRow.Final])
        {
            page.Figure(() => Charts.PrecisionRecall(rows.FindAll(row => row.Stage == stage)), $"Precision against recall, {stage} peaks.");
        }

        page.Table(Tables.OfPeaks(rows));
        page.Heading("Spectrograms and quads");
        page.Paragraph("L1, PSNR in dB and SSIM against the clean CQT and the clean sparse salience. A quad is findable if its root and two of its partners are kept.");
        page.Table(Tables.OfPictures(rows));
    }

    private static void AddSample(HtmlPage page, Clip clip, IEnumerable<IFrontEnd> shown, string caption)
    {
        Analysis clean = Analysis.Of(clip.Clean, Trial.Settings);
        var truth = new PeakSet(clean.Final);
        IEnumerable<SpectrogramPanel> panels = shown.Select(frontEnd =>
        {
            Analysis seen = PeakExperiment.OnCleanGrid(clip, frontEnd, clean.Magnitude.Frames);
            var found = new PeakSet(seen.Final);
            return new SpectrogramPanel($"Degraded, front end: {frontEnd.Name}", seen.Magnitude,
                Marks.False("false", Marks.Of(seen.Final.Where(peak => !truth.IsNear(peak)))), Marks.Lost("lost", Marks.Of(clean.Final.Where(peak => !found.IsNear(peak)))),
                Marks.Kept("kept", Marks.Of(seen.Final.Where(truth.IsNear))));
        });
        page.Heading("A sample");
        page.Figure(() => SpectrogramPlot.ToPng([new("Clean", clean.Magnitude, Marks.Kept("final peaks", Marks.Of(clean.Final))), .. panels], Trial.Settings.Cqt),
            $"{caption}, with its kept, lost and false final peaks.", wide: true);
    }

    private async Task AddIdentificationAsync(HtmlPage page, List<IdentifyRow>? table, IdentifyExperiment experiment)
    {
        async Task<Func<byte[]>> SweepAsync(IEnumerable<Condition> sweep, Func<IdentifyRow, double> x, string label)
        {
            List<IdentifyRow> all = await experiment.RunAsync(trial, sweep, _drawn).ConfigureAwait(false);
            Curve[] curves = [.. all.GroupBy(row => row.FrontEnd).Select(rows => new Curve(rows.Key, [.. rows.Select(row => (x(row), row.Right.Wilson()))]))];
            return () => Charts.Lines(curves, label, "Identified (%)");
        }

        Condition noisy = _featured.Chain.AddsNoise() ? _featured : _featured with { Chain = Presets.NoiseHard };
        page.Heading("Identification");
        page.Paragraph("Four fifths of the tracks are catalogued. Right and wrong are shares of their queries; a false match is any answer for a track that was held out.");
        page.Figure(await SweepAsync(SnrsDb.Select(snrDb => noisy with { SnrDb = snrDb }), row => row.SnrDb!.Value, "Signal-to-noise ratio (dB)").ConfigureAwait(false),
            $"Identification against SNR: {noisy.Chain.Name}, {noisy.Seconds:0.#} s.");
        page.Figure(await SweepAsync(Lengths.Select(seconds => _featured with { Seconds = seconds }), row => row.Seconds, "Query length (s)").ConfigureAwait(false),
            $"Identification against length: {_featured.Chain.Name}.");
        if (table is not null)
        {
            page.Table(Tables.OfIdentification(table));
        }
    }
}
