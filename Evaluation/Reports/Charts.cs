using Afp.Evaluation.Metrics;
using ScottPlot;

namespace Afp.Evaluation.Reports;

/// <summary>One front end's curve, with a confidence band.</summary>
internal sealed record Curve(string Label, IReadOnlyList<(double X, Estimate Y)> Points);

/// <summary>Line and scatter charts in one style.</summary>
internal static class Charts
{
    public const int TextSize = 18;

    private const int Width = 1000;
    private const int Height = 680;

    // The palette of Okabe and Ito, which readers with any colour vision can tell apart.
    private static readonly string[] Palette = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999"];

    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle, MarkerShape.FilledSquare, MarkerShape.FilledTriangleUp, MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown, MarkerShape.OpenCircle, MarkerShape.OpenSquare, MarkerShape.OpenTriangleUp,
    ];

    public static Color Colour(int index) => Color.FromHex(Palette[index % Palette.Length]);

    public static void Style(Plot plot, string title, string xLabel, string yLabel)
    {
        plot.Title(title, TextSize + 2);
        plot.XLabel(xLabel, TextSize);
        plot.YLabel(yLabel, TextSize);
        plot.Axes.Bottom.Label.Bold = plot.Axes.Left.Label.Bold = false;
        plot.Axes.Bottom.TickLabelStyle.FontSize = plot.Axes.Left.TickLabelStyle.FontSize = TextSize;
        (plot.Legend.FontSize, plot.Legend.ShadowColor) = (TextSize - 2, Colors.Transparent);
    }

    /// <summary>Shares are drawn as per cent.</summary>
    public static byte[] Lines(IReadOnlyList<Curve> curves, string xLabel, string yLabel)
    {
        using var plot = new Plot();
        Style(plot, "", xLabel, yLabel);
        foreach ((int index, Curve curve) in curves.Index())
        {
            double[] Column(Func<(double X, Estimate Y), double> value) => [.. curve.Points.Select(value)];
            ScottPlot.Plottables.FillY band = plot.Add.FillY(Column(point => point.X), Column(point => 100 * point.Y.Low), Column(point => 100 * point.Y.High));
            (band.FillColor, band.LineWidth) = (Colour(index).WithAlpha(0.13), 0);
            ScottPlot.Plottables.Scatter line = plot.Add.Scatter(Column(point => point.X), Column(point => 100 * point.Y.Value), Colour(index));
            (line.LegendText, line.LineWidth, line.MarkerSize, line.MarkerShape) = (curve.Label, 2.5f, 10, Shapes[index % Shapes.Length]);
        }

        plot.Axes.AutoScale();
        plot.Axes.SetLimitsY(0, 103);
        plot.ShowLegend(ScottPlot.Alignment.LowerRight);
        return plot.GetImageBytes(Width, Height, ImageFormat.Png);
    }

    /// <summary>A colour for each front end, and a shape for each preset.</summary>
    public static byte[] PrecisionRecall(IReadOnlyList<Experiments.PeakRow> rows)
    {
        using var plot = new Plot();
        Style(plot, "", "Recall", "Precision");
        List<string> frontEnds = [.. rows.Select(row => row.FrontEnd).Distinct()], presets = [.. rows.Select(row => row.Preset).Distinct()];
        MarkerShape Shape(string preset) => Shapes[presets.IndexOf(preset) % Shapes.Length];
        foreach (Experiments.PeakRow row in rows)
        {
            plot.Add.Marker(row.Recall.Value, row.Precision.Value, Shape(row.Preset), 13, Colour(frontEnds.IndexOf(row.FrontEnd))).MarkerStyle.LineWidth = 2;
        }

        plot.Legend.ManualItems.AddRange(frontEnds.Select((name, index) => new LegendItem { LabelText = name, FillColor = Colour(index) }));
        plot.Legend.ManualItems.AddRange(presets.Select(name =>
            new LegendItem { LabelText = name, MarkerStyle = new MarkerStyle(Shape(name), 12, Colors.DimGray) { LineWidth = 2 } }));
        double most = Math.Min(1.02, 1.1 * rows.Max(row => Math.Max(row.Recall.Value, row.Precision.Value)) + 0.01);
        plot.Axes.SetLimits(0, most, 0, most);
        plot.ShowLegend(Edge.Right);
        return plot.GetImageBytes(Width, Height, ImageFormat.Png);
    }
}
