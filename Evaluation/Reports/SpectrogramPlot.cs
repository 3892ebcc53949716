using Afp.Evaluation.FrontEnds;
using ScottPlot;

namespace Afp.Evaluation.Reports;

/// <summary>Marks of one kind on a spectrogram.</summary>
internal sealed record Marks(string Label, Color Colour, MarkerShape Shape, IReadOnlyList<(double Frame, double Bin)> Cells)
{
    public static Marks Kept(string label, IEnumerable<(double, double)> cells) => new(label, Charts.Colour(0), MarkerShape.FilledCircle, [.. cells]);

    public static Marks Lost(string label, IEnumerable<(double, double)> cells) => new(label, Charts.Colour(4), MarkerShape.OpenCircle, [.. cells]);

    public static Marks False(string label, IEnumerable<(double, double)> cells) => new(label, Charts.Colour(1), MarkerShape.Eks, [.. cells]);

    public static IEnumerable<(double, double)> Of(IEnumerable<Cell> peaks) => peaks.Select(peak => ((double)peak.Frame, (double)peak.Bin));
}

internal sealed record SpectrogramPanel(string Title, Spectrogram Magnitude, params Marks[] Marks);

/// <summary>Draws CQTs one above the other, in grey so that the marks stand out.</summary>
internal static class SpectrogramPlot
{
    private const double RangeDb = 50;
    private const double DarkestShare = 0.002;
    private const double MostClippedDb = 30;

    public static byte[] ToPng(IReadOnlyList<SpectrogramPanel> panels, CqtSettings cqt, double startSeconds = 0)
    {
        var figure = new Multiplot();
        figure.AddPlots(panels.Count);
        foreach ((int index, SpectrogramPanel panel) in panels.Index())
        {
            Draw(figure.GetPlot(index), panel, cqt, startSeconds);
        }

        using Image image = figure.Render(1600, 480 * panels.Count);
        return image.GetImageBytes();
    }

    // A denoiser raises a few cells far above the rest, and a scale that reached those would leave the picture blank.
    private static double Darkest(Spectrogram magnitude)
    {
        float[] sorted = magnitude.Values.ToArray();
        Array.Sort(sorted);
        float usualTop = sorted.ElementAtOrDefault((int)((1 - DarkestShare) * sorted.Length));
        return Math.Max(usualTop, sorted.LastOrDefault() * Level.FromDb(-MostClippedDb)) + 1e-12;
    }

    private static void Draw(Plot plot, SpectrogramPanel panel, CqtSettings cqt, double startSeconds)
    {
        Spectrogram magnitude = panel.Magnitude;
        double Seconds(double frame) => startSeconds + (frame / cqt.FramesPerSecond());
        double top = Darkest(magnitude);
        double[,] levels = new double[magnitude.Bins, magnitude.Frames];
        for (int i = 0; i < magnitude.Values.Length; i++)
        {
            levels[magnitude.Bins - 1 - (i % magnitude.Bins), i / magnitude.Bins] = Math.Clamp(Level.ToDb(magnitude.Values[i] / top), -RangeDb, 0);
        }

        Charts.Style(plot, panel.Title, "Time (s)", "Frequency (Hz)");
        plot.HideGrid();
        ScottPlot.Plottables.Heatmap picture = plot.Add.Heatmap(levels);
        picture.Colormap = new ScottPlot.Colormaps.CustomInterpolated([Colors.White, Color.FromHex("#d0d0d0"), Color.FromHex("#202020")]);
        picture.ManualRange = new ScottPlot.Range(-RangeDb, 0);
        var area = new CoordinateRect(Seconds(-0.5), Seconds(magnitude.Frames - 0.5), -0.5, magnitude.Bins - 0.5);
        picture.Rectangle = area;
        ScottPlot.Panels.ColorBar scale = plot.Add.ColorBar(picture);
        (scale.Label, scale.LabelStyle.FontSize, scale.LabelStyle.Bold, scale.Axis.TickLabelStyle.FontSize) = ("Level (dB)", Charts.TextSize, false, Charts.TextSize);
        foreach (Marks marks in panel.Marks.Where(marks => marks.Cells.Count > 0))
        {
            ScottPlot.Plottables.Markers drawn = plot.Add.Markers(marks.Cells.Select(cell => Seconds(cell.Frame)).ToArray(), marks.Cells.Select(cell => cell.Bin).ToArray(), marks.Shape, 8, marks.Colour);
            (drawn.LegendText, drawn.MarkerStyle.LineWidth) = ($"{marks.Label} ({marks.Cells.Count})", 1.6f);
        }

        int[] octaves = [.. Enumerable.Range(0, ((magnitude.Bins - 1) / cqt.BinsPerOctave) + 1).Select(octave => octave * cqt.BinsPerOctave)];
        plot.Axes.Left.SetTicks([.. octaves.Select(bin => (double)bin)], [.. octaves.Select(bin => $"{cqt.FrequencyHz(bin):0}")]);
        plot.Axes.SetLimits(area);
        plot.ShowLegend(ScottPlot.Alignment.UpperRight, Orientation.Horizontal);
    }
}
