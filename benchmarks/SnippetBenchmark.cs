using Afp.Audio;
using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

/// <summary>How often a clean clip of a song that is not in the catalogue matches all the same. A short one may be a single chord.</summary>
internal static class SnippetBenchmark
{
    private const int ShortestSongSeconds = 10;

    private static readonly int[] LengthsSeconds = [1, 2, 10];
    private static readonly int[] StartsSeconds = [0, 4, 8];

    public static async Task RunAsync(string afp, string catalog, string songsFolder)
    {
        Query[] songs = [.. AudioFiles.Require(songsFolder).Select(path => new Query(path, QuerySet.Unknown, Track: ""))];
        foreach (int length in LengthsSeconds)
        {
            var answers = new List<Answer>();
            foreach (int start in StartsSeconds.Where(start => start + length <= ShortestSongSeconds))
            {
                Child run = await QuerySet.IdentifyAsync(afp, catalog, songs, "--start", $"{start}", "--duration", $"{length}");
                answers.AddRange(Answer.Of(songs, run.Output));
            }

            double matchedPercent = AnswerReport.Percent(answers, answer => answer.IsWrong);
            Targets.AtMost($"matched, of {answers.Count} clips of {length} s, %", matchedPercent, AnswerReport.MostWrongPercent);

            // Two songs may be copies, or share a sample, which only listening can settle.
            foreach (Answer match in answers.Where(answer => answer.IsWrong))
            {
                Console.WriteLine($"  {match.Query.Path} as {match.Track}, at {match.Confidence}");
            }
        }
    }
}
