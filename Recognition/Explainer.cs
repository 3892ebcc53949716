using Afp.Audio;
using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Storage;

namespace Afp.Recognition;

/// <summary>A peak of the matched track, at its place in the query, and whether the query shows it.</summary>
internal readonly record struct ExpectedPeak(double Frame, double Bin, bool IsSeen);

/// <summary>The CQT of some seconds of a query, from <c>StartSeconds</c> on, with the peaks that its match puts there.</summary>
internal sealed record Explanation(Spectrogram Magnitude, CqtSettings Cqt, double StartSeconds, IReadOnlyList<ExpectedPeak> Peaks);

/// <summary>Shows why a query matched.</summary>
internal sealed class Explainer(QueryEngine engine)
{
    // In standard deviations of the map; one cell in fifteen reaches it by chance.
    private const float SeenEvidence = 1.5f;

    public async Task<Explanation> ExplainAsync(IAudioSource query, Match? match)
    {
        FingerprintSettings settings = await engine.ReadSettingsAsync().ConfigureAwait(false);
        CqtSettings cqt = settings.Cqt;
        double start = match is null ? 0 : Math.Max(0, (-match.Offset.TotalSeconds / match.Tempo) - 3);
        float[] samples = new Excerpt(query.ToMono(cqt.SampleRate), start, start + (QueryWindow.MostFrames / cqt.FramesPerSecond())).ReadAll(QueryWindow.MostFrames * cqt.HopSamples);
        var explanation = new Explanation(Cqt.For(cqt).Transform(samples), cqt, start, []);
        if (match is null || samples.Length == 0 || (await engine.Catalog.FindAsync([TrackIds.Parse(match.Track.Id)!.Value]).ConfigureAwait(false))[0] is not { } record)
        {
            return explanation;
        }

        using QueryWindow window = QueryWindow.Of(samples, settings);
        Alignment alignment = new Alignment(match.Offset.TotalSeconds * cqt.FramesPerSecond(), match.Tempo, (int)Math.Round(match.Pitch * cqt.BinsPerOctave / 6))
            .From(start * cqt.FramesPerSecond());
        var scorer = new PeakScorer();
        (await engine.Catalog.Peaks.ReadAsync([Verifier.SpanOf(record.Ref, alignment, window.Frames)]).ConfigureAwait(false))[0].Decode(scorer.Peaks);
        ScoreMap map = window.View(alignment.Grid).RawMap;
        alignment = scorer.BestOffset(map, alignment, 8).Alignment;
        return explanation with
        {
            Peaks = [.. scorer.Peaks.Select(peak => (Frame: (int)Math.Round(alignment.QueryFrame(peak.Frame)), Bin: peak.Bin + alignment.BinShift))
                .Where(cell => cell.Frame >= 0 && cell.Frame < map.Frames && cell.Bin >= 0 && cell.Bin < map.Bins)
                .Select(cell => new ExpectedPeak(cell.Frame, cell.Bin + (alignment.Grid / 2.0), map.Values[map.Place(cell.Frame, cell.Bin)] >= SeenEvidence))],
        };
    }
}
