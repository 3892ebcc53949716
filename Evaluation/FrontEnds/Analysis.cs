namespace Afp.Evaluation.FrontEnds;

/// <summary>Where a peak lies. Metrics and plots ask no more of one.</summary>
internal readonly record struct Cell(int Frame, int Bin)
{
    public static List<Cell> Of<T>(IEnumerable<T> points)
        where T : IRankedPoint => [.. points.Select(point => new Cell(point.Frame, point.Bin))];
}

/// <summary>A recording as a front end sees it.</summary>
internal sealed record Analysis(Spectrogram Magnitude, Spectrogram Sparse, List<Cell> Extracted, List<Cell> Final)
{
    public static Analysis Of(Spectrogram magnitude, FingerprintSettings settings)
    {
        using var salience = new Salience(magnitude);
        List<Maximum> extracted = PeakStages.Extracted(salience, settings);
        List<Peak> final = PeakStages.Final(extracted, salience, settings);
        return new Analysis(magnitude, salience.Sparse(), Cell.Of(extracted), Cell.Of(final));
    }

    public static Analysis Of(float[] samples, FingerprintSettings settings) => Of(Cqt.For(settings.Cqt).Transform(samples), settings);
}
