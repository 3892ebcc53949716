using Afp.Evaluation.Experiments;
using Afp.Evaluation.Metrics;
using Afp.Recognition.Output;

namespace Afp.Evaluation.Reports;

/// <summary>The experiments' results, for people.</summary>
internal static class Tables
{
    public static TextTable OfPeaks(IEnumerable<PeakRow> rows) => Of(
        ["Preset", "Front end", "Peaks", "Precision", "Recall", "F1", "F1, 95%"], textColumns: 3, rows, row =>
        [
            Name(row.Preset, row.SnrDb), row.FrontEnd, row.Stage,
            $"{row.Precision.Value:0.000}", $"{row.Recall.Value:0.000}", $"{row.F1.Value:0.000}", $"{row.F1.Low:0.000}–{row.F1.High:0.000}",
        ]);

    public static TextTable OfPictures(IEnumerable<PeakRow> rows) => Of(
        ["Preset", "Front end", "CQT L1", "PSNR", "SSIM", "Salience L1", "PSNR", "SSIM", "Whole quads %", "Findable %"], textColumns: 2,
        rows.Where(row => row.Stage == PeakRow.Final), row =>
        [
            Name(row.Preset, row.SnrDb), row.FrontEnd, .. Cells(row.Cqt), .. Cells(row.Salience),
            $"{100 * row.Quads.Whole.Value:0.0}", $"{100 * row.Quads.Findable.Value:0.0}",
        ]);

    public static TextTable OfIdentification(IEnumerable<IdentifyRow> rows) => Of(
        ["Preset", "Front end", "Seconds", "Queries", "Right %", "Wrong %", "False match %"], textColumns: 2, rows, row =>
        [
            Name(row.Preset, row.SnrDb), row.FrontEnd, $"{row.Seconds:0.#}", $"{row.Right.Total}",
            PerCent(row.Right), PerCent(row.Wrong), PerCent(row.FalseMatch),
        ]);

    public static TextTable OfAudio(IEnumerable<AudioRow> rows) => Of(
        ["Preset", "Method", "SNR dB", "SNR gain", "SI-SDR", "SI-SDR gain", "Mel-STFT", "fwSNRseg", "MRS", "L1"], textColumns: 2, rows, row =>
        [
            row.Preset ?? "", row.Method, $"{row.SnrDb:0.#}", $"{row.Mean.SnrGainDb:0.0}", $"{row.Mean.SiSdrDb:0.0}",
            $"{row.SiSdrGainDb.Value:0.0} ({row.SiSdrGainDb.Low:0.0} to {row.SiSdrGainDb.High:0.0})",
            $"{row.Mean.MelDistance:0.000}", $"{row.Mean.WeightedSegmentalSnrDb:0.0}",
            $"{row.Mean.MultiResolutionDistance:0.000}", $"{row.Mean.L1Distance:0.000}",
        ]).WithoutEmptyColumn("Preset");

    private static TextTable Of<T>(string[] headers, int textColumns, IEnumerable<T> rows, Func<T, string[]> cells) =>
        new(headers, textColumns, [.. rows.Select(cells)]);

    private static string Name(string preset, double? snrDb) => snrDb is null ? preset : $"{preset} at {snrDb:0.#} dB";

    private static string[] Cells(ImageScore score) => [$"{score.L1:0.0000}", $"{score.PsnrDb:0.0}", $"{score.Ssim:0.000}"];

    private static string PerCent(Share share)
    {
        var rate = share.Wilson();
        return $"{100 * rate.Value:0.0} ({100 * rate.Low:0}–{100 * rate.High:0})";
    }
}
