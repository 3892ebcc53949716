using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;

namespace Afp.Evaluation.Experiments;

/// <summary>How well one stage's peaks survive one condition through one front end. Pictures and quads are the same for both stages.</summary>
internal sealed record PeakRow(
    string Preset, double? SnrDb, string FrontEnd, string Stage, int Clips, Estimate Precision, Estimate Recall, Estimate F1, ImageScore Cqt, ImageScore Salience, QuadSurvival Quads)
{
    public const string Extracted = "extracted";
    public const string Final = "final";
}

/// <summary>Compares the peaks of degraded audio with those of the clean audio.</summary>
internal static class PeakExperiment
{
    public static async Task<List<PeakRow>> RunAsync(Trial trial, IEnumerable<Condition> conditions, IReadOnlyList<IFrontEnd> frontEnds)
    {
        var rows = new List<PeakRow>();
        int[] tracks = trial.AllTracks();
        foreach (Condition condition in conditions)
        {
            ClipScore[][] scores = await trial.RepeatAsync(trial.Count, number => Task.FromResult(Score(trial.Draw(condition, tracks, "peaks", number).Clip, frontEnds))).ConfigureAwait(false);
            rows.AddRange(Summarise(condition.Chain.Name, condition.SnrDb, frontEnds, scores));
        }

        return rows;
    }

    /// <summary>A long pair is scored in pieces, which also gives its confidence intervals.</summary>
    public static List<PeakRow> OfPair(Clip pair, IReadOnlyList<IFrontEnd> frontEnds)
    {
        int pieces = Math.Max(1, pair.Clean.Length / (10 * Trial.SampleRate)), length = pair.Clean.Length / pieces;
        return [.. Summarise("pair", null, frontEnds, [.. Enumerable.Range(0, pieces).Select(i => (i * length)..((i + 1) * length))
            .Select(piece => Score(new Clip(pair.Clean[piece], pair.Degraded[piece]), frontEnds))])];
    }

    /// <summary>A front end's view of the degraded audio, with any change of tempo and pitch undone.</summary>
    public static Analysis OnCleanGrid(Clip clip, IFrontEnd frontEnd, int frames)
    {
        Analysis seen = frontEnd.Analyse(clip.Degraded, Trial.Settings);
        int bins = seen.Magnitude.Bins, shift = (int)Math.Round(Trial.Settings.Cqt.BinsPerOctave * Math.Log2(clip.PitchFactor));
        if (clip.Tempo == 1 && shift == 0)
        {
            return seen;
        }

        Spectrogram Picture(Spectrogram map)
        {
            var result = new Spectrogram(frames, bins);
            for (int i = 0; i < result.Values.Length; i++)
            {
                result.Values[i] = map[Math.Min(map.Frames - 1, (int)Math.Round(i / bins / clip.Tempo)), Math.Clamp((i % bins) + shift, 0, bins - 1)];
            }

            return result;
        }

        List<Cell> Moved(List<Cell> peaks) =>
            [.. peaks.Select(peak => peak with { Frame = (int)Math.Round(peak.Frame * clip.Tempo), Bin = peak.Bin - shift }).Where(peak => peak.Bin >= 0 && peak.Bin < bins)];
        return new(Picture(seen.Magnitude), Picture(seen.Sparse), Moved(seen.Extracted), Moved(seen.Final));
    }

    private static ClipScore[] Score(Clip clip, IReadOnlyList<IFrontEnd> frontEnds)
    {
        Analysis clean = Analysis.Of(clip.Clean, Trial.Settings);
        List<Peak> weighted = PeakStages.Final(clean.Magnitude, Trial.Settings);
        return [.. frontEnds.Select(frontEnd => OnCleanGrid(clip, frontEnd, clean.Magnitude.Frames)).Select(seen => new ClipScore(
            PeakScore.Of(clean.Extracted, seen.Extracted), PeakScore.Of(clean.Final, seen.Final), ImageScore.Of(clean.Magnitude, seen.Magnitude),
            ImageScore.Of(clean.Sparse, seen.Sparse), QuadSurvival.Of(weighted, seen.Final, Trial.Settings.QuadsPerSecond)))];
    }

    private static IEnumerable<PeakRow> Summarise(string preset, double? snrDb, IReadOnlyList<IFrontEnd> frontEnds, ClipScore[][] scores)
    {
        foreach ((int index, IFrontEnd frontEnd) in frontEnds.Index())
        {
            ClipScore[] clips = [.. scores.Select(clip => clip[index])];
            QuadSurvival quads = clips.Aggregate(default(QuadSurvival), (sum, clip) => new(sum.Whole + clip.Quads.Whole, sum.Findable + clip.Quads.Findable));
            foreach (string stage in (string[])[PeakRow.Extracted, PeakRow.Final])
            {
                PeakScore[] peaks = [.. clips.Select(clip => stage == PeakRow.Final ? clip.Final : clip.Extracted)];
                Estimate Over(Func<PeakScore, double> measure) => Estimate.Bootstrap(peaks, some => measure(PeakScore.Sum(some)));
                yield return new(preset, snrDb, frontEnd.Name, stage, clips.Length, Over(score => score.Precision.Value), Over(score => score.Recall.Value), Over(score => score.F1),
                    ImageScore.Mean([.. clips.Select(clip => clip.Cqt)]), ImageScore.Mean([.. clips.Select(clip => clip.Salience)]), quads);
            }
        }
    }

    private sealed record ClipScore(PeakScore Extracted, PeakScore Final, ImageScore Cqt, ImageScore Salience, QuadSurvival Quads);
}
