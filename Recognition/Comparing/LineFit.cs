using Afp.Fingerprint;

namespace Afp.Recognition.Comparing;

/// <summary>Fits a line through echoes, in samples.</summary>
internal static class LineFit
{
    private const int Rounds = 4;

    // An echo is left out if it lies this many median misses from the line, as one from a wall does.
    private const double OutlierMisses = 4;
    private const double LeastOutlierSamples = 0.5;

    /// <summary>Too few echoes to show a tempo keep that of <paramref name="guess"/>.</summary>
    public static Alignment Of(IReadOnlyList<Echo> echoes, Alignment guess)
    {
        Alignment line = LeastSquares(echoes, guess);
        for (int round = 0; round < Rounds; round++)
        {
            double[] misses = [.. echoes.Select(echo => Math.Abs(echo.First - line.ReferenceFrame(echo.Second)))];
            double limit = Math.Max(LeastOutlierSamples, OutlierMisses * misses.Order().ElementAt(misses.Length / 2));
            line = LeastSquares([.. echoes.Where((_, index) => misses[index] <= limit)], guess);
        }

        return line;
    }

    private static Alignment LeastSquares(IReadOnlyList<Echo> echoes, Alignment guess)
    {
        double secondMean = echoes.Average(echo => echo.Second);
        double firstMean = echoes.Average(echo => echo.First);
        double spread = echoes.Sum(echo => Math.Pow(echo.Second - secondMean, 2));
        double tempo = echoes.Count < 3 ? guess.Tempo : echoes.Sum(echo => (echo.Second - secondMean) * (echo.First - firstMean)) / spread;

        // A drift of under a sample from end to end is none.
        double lengthSamples = echoes.Max(echo => echo.Second) - echoes.Min(echo => echo.Second);
        tempo = echoes.Count >= 3 && Math.Abs(tempo - 1) * lengthSamples < 1 ? 1 : tempo;
        return guess with { Offset = firstMean - (tempo * secondMean), Tempo = tempo };
    }
}
