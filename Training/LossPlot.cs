using ScottPlot;

namespace Afp.Training;

/// <summary>Draws a run's margin and losses, one panel each.</summary>
internal static class LossPlot
{
    public static byte[] ToPng(IReadOnlyList<LossRecord> history)
    {
        string[] names = [.. history[^1].Training.Keys];
        double[] steps = [.. history.Select(record => (double)record.Step)];
        var panels = new Multiplot();
        int marginPanels = history[^1].Margin is null ? 0 : 1;
        panels.AddPlots(marginPanels + names.Length);
        if (marginPanels > 0)
        {
            Plot plot = panels.GetPlot(0);
            plot.Add.Scatter(steps, history.Select(record => record.Margin ?? double.NaN).ToArray());
            plot.XLabel("step");
            plot.YLabel("held-out margin");
        }

        foreach ((int index, string name) in names.Index())
        {
            Plot plot = panels.GetPlot(marginPanels + index);
            plot.Add.Scatter(steps, history.Select(record => record.Training[name]).ToArray()).LegendText = "training";
            plot.Add.Scatter(steps, history.Select(record => record.Validation[name]).ToArray()).LegendText = "held-out tracks";
            plot.XLabel("step");
            plot.YLabel(name);
            plot.ShowLegend(ScottPlot.Alignment.UpperRight);
        }

        using Image image = panels.Render(900, 260 * (marginPanels + names.Length));
        return image.GetImageBytes();
    }
}
