using Afp.Recognition.Duplicates;
using Afp.Recognition.Judging;
using Afp.Recognition.Monitoring;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Retrieval.Cascade;
using Afp.Recognition.Searching;
using Afp.Recognition.Verification;

namespace Afp.Recognition.Comparing;

/// <summary>Searches the second recording, window by window, for places in the first, and has the waves follow those that are new.</summary>
internal sealed class AlignmentSearch(Scope scope, Spool first, Spool second, CancellationToken cancellation)
{
    private const int ShortestGapFrames = 125;
    private const int MostNewAlignments = 3;

    // Music repeats itself, so any alignment with this share of the best score may be the true one.
    private const float RivalShare = 0.85f;

    // Below this, a place is not worth judging.
    private const float LeastScore = 4;

    // An unchanged candidate may hide a video's pull-down.
    private const double PullDown = 0.001;
    private const double ChangedTempoSlack = 0.004;

    private const double SameFrames = 3;

    private static readonly Stage[] AllStages =
        [Stages.Noisy, Stages.Faint with { Index = new CascadeIndex(), Map = MapKind.Raw, IsThorough = true }, Stages.Changed];

    private readonly int _hop = scope.Cqt.HopSamples;
    private readonly WaveTracer _tracer = new(first, second, cancellation);
    private readonly TraceCutter _cutter = new(first, second, scope.Cqt.HopSamples);
    private readonly List<Stretch> _found = [];
    private readonly List<Trace> _traces = [];

    private TrackRef Track => scope.Snapshot.Segments[0].LiveTracks.First();

    private int Frames => (int)(second.Length / _hop);

    /// <summary>The shared stretches, in frames of the second. They may overlap.</summary>
    public async Task<List<Stretch>> RunAsync()
    {
        foreach ((int Start, int End) window in PlacedWindow.SpansOver(Frames))
        {
            await SearchAsync(window).ConfigureAwait(false);

            // A short piece is drowned by its neighbours until it is searched alone.
            HashSet<(int Start, int End)> tried = [window];
            while (GapsIn(window).Except(tried).ToList() is [var gap, ..])
            {
                tried.Add(gap);
                await SearchAsync(gap).ConfigureAwait(false);
            }
        }

        return _found;
    }

    private IEnumerable<(int Start, int End)> GapsIn((int Start, int End) window)
    {
        IEnumerable<(long, long)> known = KnownIn(window).Select(stretch => ((long)stretch.Start, (long)stretch.End));
        return PlacedWindow.GapsIn(window, known).Where(gap => gap.End - gap.Start >= ShortestGapFrames);
    }

    private IEnumerable<Stretch> KnownIn((int Start, int End) window) =>
        _found.Where(stretch => stretch.Proof == Proof.Waves && stretch.Start < window.End - 1 && stretch.End > window.Start + 1);

    private async Task SearchAsync((int Start, int End) frames)
    {
        cancellation.ThrowIfCancellationRequested();
        float[] samples = new float[(frames.End - frames.Start) * _hop];
        second.Read((long)frames.Start * _hop, samples);
        using QueryWindow window = QueryWindow.Of(samples, scope.Snapshot.Manifest.Settings);
        double middle = frames.Start + window.CentreFrame;
        List<Stretch> known = [.. KnownIn(frames)];
        bool IsKnown(Alignment alignment) => known.Exists(stretch => Math.Abs(stretch.Alignment.ReferenceFrame(middle) - alignment.ReferenceFrame(middle)) < SameFrames);

        List<Finding> findings = window.IsSilent ? [] : await FindAsync(window, frames.Start, known).ConfigureAwait(false);
        List<Alignment> alignments = findings.ConvertAll(finding => finding.Alignment.From(-frames.Start));
        if (alignments.Exists(IsKnown))
        {
            // The window is explained, so a rival is news only where the first recording is not.
            alignments.RemoveAll(alignment => _found.Exists(stretch => stretch.Mirrored.Holds(alignment.ReferenceFrame(middle))));
        }

        // Of candidates that fit alike, the likeliest are those under which the recordings overlap most.
        IEnumerable<Alignment> rivals = alignments.Skip(1).OrderByDescending(OverlapUnder);
        foreach (Alignment alignment in alignments.Take(1).Concat(rivals).Take(MostNewAlignments))
        {
            foreach (Trace trace in IsKnown(alignment) || IsTraced(alignment, middle) ? [] : Follow(alignment, frames))
            {
                _traces.Add(trace);
                _found.AddRange(_cutter.Cut(trace));
                known = [.. KnownIn(frames)];
            }
        }

        // Noise or a codec may leave too little of the waves.
        if (known.Count == 0 && findings is [{ LogOdds: >= Thresholds.SharedWithoutWaves } best, ..])
        {
            _found.Add(await HeardAsync(best, window, frames.Start).ConfigureAwait(false));
        }
    }

    private async Task<Stretch> HeardAsync(Finding finding, QueryWindow window, int start)
    {
        Heard heard = await VerifierFor(window).HeardAsync(finding.Place).ConfigureAwait(false);
        (long from, long to) = heard.Within(finding.Place, window.Frames);
        return new Stretch(start + from, start + to, finding.Alignment.From(-start), SharedPeaks: 1, finding.Verified.Score)
        {
            Proof = Proof.Score,
            BridgedFrames = 2 * PlacedWindow.HopFrames,
        };
    }

    /// <summary>How the second may lie on the first: the best place, and then its rivals. The known places are among those that are scored.</summary>
    private async Task<List<Finding>> FindAsync(QueryWindow window, int start, List<Stretch> known)
    {
        Candidate Again(Alignment alignment) =>
            new(Track, (int)alignment.ReferenceFrame(start + window.CentreFrame), new Guess(alignment.HalfBins, alignment.Tempo, 0), Votes: 1);

        List<Candidate> candidates = known.ConvertAll(stretch => Again(stretch.Alignment));

        // Once a place is known, only a quick look for a better one is due.
        foreach (Stage stage in known.Count > 0 ? [Stages.Clear] : AllStages)
        {
            Candidates found = await stage.FindAsync(window, scope, wantedTracks: 1, cancellation).ConfigureAwait(false);
            candidates.AddRange(found.Best);
        }

        Verifier verifier = VerifierFor(window);
        List<(Place Place, float Score)> places = await verifier.AlignAsync(candidates).ConfigureAwait(false);
        float leastScore = Math.Max(LeastScore, RivalShare * places.Select(place => place.Score).DefaultIfEmpty().Max());
        List<Place> best =
        [
            .. places.Where(place => place.Score >= leastScore).OrderByDescending(place => place.Score).Select(place => place.Place)
                .DistinctBy(place => (int)(place.Alignment.ReferenceFrame(window.CentreFrame) / SameFrames)),
        ];
        List<VerifiedPlace> verified = await verifier.RecheckAsync(best).ConfigureAwait(false);
        return verified.ConvertAll(new Judge(scope.Hours).Assess).FindAll(finding => finding.LogOdds >= Thresholds.WorthComparing);
    }

    private Verifier VerifierFor(QueryWindow window) => new(scope.Catalog.Peaks, window, cancellation);

    /// <summary>Whether the waves have been followed through this place already, so that doing it again would show no more.</summary>
    private bool IsTraced(Alignment alignment, double frame) => _traces.Exists(trace =>
        trace.Covers(frame * _hop) && Math.Abs((trace.Line.ReferenceFrame(frame * _hop) / _hop) - alignment.ReferenceFrame(frame)) < 1);

    private double OverlapUnder(Alignment alignment) => Math.Min(Frames, alignment.QueryFrame(Track.Frames)) - Math.Max(0, alignment.QueryFrame(0));

    private List<Trace> Follow(Alignment alignment, (int Start, int End) frames)
    {
        // Only a plain change of speed leaves the wave as it was.
        if (Math.Abs((2 * scope.Cqt.BinsPerOctave * Math.Log2(alignment.Tempo)) - alignment.HalfBins) > 1.5)
        {
            return [];
        }

        double tempoSlack = alignment.IsUnchanged ? PullDown : ChangedTempoSlack;
        return _tracer.Follow(alignment with { Offset = alignment.Offset * _hop }, (double)frames.Start * _hop, (double)frames.End * _hop, tempoSlack);
    }
}
