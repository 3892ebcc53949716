namespace Afp.Recognition.Comparing;

/// <summary>Fits a line through block fits, in samples.</summary>
internal static class LineFit
{
    private const int Rounds = 4;

    // A block is left out if it fits this many median misses from the line, as a reflection from a wall does.
    private const double OutlierMisses = 4;
    private const double LeastOutlierSamples = 0.5;

    /// <summary>Too few block fits to show a tempo keep that of <paramref name="guess"/>.</summary>
    public static Alignment Of(IReadOnlyList<BlockFit> fits, Alignment guess)
    {
        Alignment line = LeastSquares(fits, guess);
        for (int round = 0; round < Rounds; round++)
        {
            double[] misses = [.. fits.Select(fit => Math.Abs(fit.First - line.ReferenceFrame(fit.Second)))];
            double limit = Math.Max(LeastOutlierSamples, OutlierMisses * misses.Order().ElementAt(misses.Length / 2));
            line = LeastSquares([.. fits.Where((_, index) => misses[index] <= limit)], guess);
        }

        return line;
    }

    private static Alignment LeastSquares(IReadOnlyList<BlockFit> fits, Alignment guess)
    {
        double secondMean = fits.Average(fit => fit.Second);
        double firstMean = fits.Average(fit => fit.First);
        double spread = fits.Sum(fit => Math.Pow(fit.Second - secondMean, 2));
        double tempo = fits.Count < 3 ? guess.Tempo : fits.Sum(fit => (fit.Second - secondMean) * (fit.First - firstMean)) / spread;

        // A drift of under a sample from end to end is none.
        double lengthSamples = fits.Max(fit => fit.Second) - fits.Min(fit => fit.Second);
        tempo = fits.Count >= 3 && Math.Abs(tempo - 1) * lengthSamples < 1 ? 1 : tempo;
        return guess with { Offset = firstMean - (tempo * secondMean), Tempo = tempo };
    }
}
