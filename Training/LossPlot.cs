using ScottPlot;

namespace Afp.Training;

/// <summary>Draws a run's losses, one panel each.</summary>
internal static class LossPlot
{
    public static byte[] ToPng(IReadOnlyList<LossRecord> history)
    {
        string[] names = [.. history[^1].Training.Keys];
        double[] steps = [.. history.Select(record => (double)record.Step)];
        var panels = new Multiplot();
        panels.AddPlots(names.Length);
        foreach ((int index, string name) in names.Index())
        {
            Plot plot = panels.GetPlot(index);
            plot.Add.Scatter(steps, history.Select(record => record.Training[name]).ToArray()).LegendText = "training";
            plot.Add.Scatter(steps, history.Select(record => record.Validation[name]).ToArray()).LegendText = "held-out tracks";
            plot.XLabel("step");
            plot.YLabel(name);
            plot.ShowLegend(Alignment.UpperRight);
        }

        using Image image = panels.Render(900, 260 * names.Length);
        return image.GetImageBytes();
    }
}
