using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;

namespace Afp.Recognition;

/// <summary>Shows why a query matched.</summary>
internal sealed class Explainer(QueryEngine engine, FingerprintSettings settings)
{
    // In standard deviations of the map; one cell in fifteen reaches it by chance.
    private const float HeardEvidence = 1.5f;

    // How much is shown of what comes before a track that starts late in the query.
    private const double LeadSeconds = 3;

    private CqtSettings Shape => settings.Cqt;

    /// <summary>The query is mono, at the catalogue's rate.</summary>
    public async Task<Explanation> ExplainAsync(ReadOnlyMemory<float> query, Match? match, CancellationToken cancellation)
    {
        double trackStartSeconds = match is null ? 0 : -match.Offset.TotalSeconds / match.Tempo;
        double startSeconds = Math.Max(0, trackStartSeconds - LeadSeconds);
        ReadOnlyMemory<float> rest = query[(int)Math.Min(query.Length, startSeconds * Shape.SampleRate)..];
        ReadOnlyMemory<float> shown = rest[..Math.Min(rest.Length, QueryWindow.MostFrames * Shape.HopSamples)];

        List<ExpectedPeak> peaks = match is null || shown.IsEmpty ? [] : await ExpectedPeaksAsync(shown, startSeconds, match, cancellation).ConfigureAwait(false);
        using Spectrogram magnitude = Cqt.For(Shape).Transform(shown.Span);
        TimeSpan duration = TimeSpan.FromSeconds(magnitude.Frames / Shape.FramesPerSecond());
        return new Explanation(TimeSpan.FromSeconds(startSeconds), duration, magnitude.Bins, magnitude.Values.ToArray(), peaks);
    }

    // The weaker half help a score in their sum, but hardly show one by one, even in clean sound.
    private static IEnumerable<Peak> Stronger(List<Peak> peaks) =>
        peaks.OrderByDescending(peak => peak.Weight).Take((peaks.Count + 1) / 2).OrderBy(peak => peak.Frame);

    private static List<ExpectedPeak> Lay(List<Peak> peaks, Alignment alignment, ScoreMap map) =>
    [
        .. from peak in Stronger(peaks).OnQuery(alignment, map.Frames, map.Bins)
           let evidence = map.Values[map.IndexOf(peak.Frame, peak.Bin)]
           select new ExpectedPeak(peak.Frame, peak.Bin + (alignment.Grid / 2.0), IsHeard: evidence >= HeardEvidence),
    ];

    private async Task<List<ExpectedPeak>> ExpectedPeaksAsync(ReadOnlyMemory<float> shown, double startSeconds, Match match, CancellationToken cancellation)
    {
        TrackRecord? record = await engine.Catalog.FindAsync(TrackIds.Parse(match.Track.Id)!.Value, cancellation).ConfigureAwait(false);
        if (record is null)
        {
            return [];
        }

        using QueryWindow window = QueryWindow.Of(shown, settings);
        Alignment reported = Units.AlignmentOf(match, Shape).From(startSeconds * Shape.FramesPerSecond());
        TrackSpan span = new Place(record.Ref, reported).SpanUnder(window.Frames);
        PeakStretch stretch = await engine.Catalog.Peaks.ReadAsync(span, cancellation).ConfigureAwait(false);
        var scorer = new PeakScorer();
        stretch.Decode(scorer.Peaks);

        // A match's figures are rounded, so the offset is found anew.
        ScoreMap map = window.View(reported.Grid).RawMap;
        Alignment alignment = scorer.BestOffset(map, reported, Leeway.UsualOffsetFrames).Alignment;
        return Lay(scorer.Peaks, alignment, map);
    }
}
