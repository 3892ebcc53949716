using Afp.Fingerprint;
using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;
using Afp.Storage;
using Afp.Storage.Parts;

namespace Afp.Tests.RecognitionTests;

/// <summary>All that a new index takes, in one file: a kind of part, an index that reads it, and a stage that asks the index.</summary>
public class ToyIndexTests : WithDrawnTracks
{
    private readonly StrongPeaksKind _kind = new();

    [Fact]
    public async Task Its_candidates_are_verified_and_judged()
    {
        Finding found = Assert.Single(await AcceptedAsync(3, await ScopeAsync()));

        Assert.Equal((3, new Alignment(1200, 1, 0)), (found.Track.Number(), found.Alignment));
        Assert.Empty(await AcceptedAsync(9, await ScopeAsync()));
    }

    [Fact]
    public async Task Its_parts_follow_commits_and_merges_and_each_is_made_once()
    {
        await AcceptedAsync(3, await ScopeAsync());
        await Catalog.RemoveAsync(FakeTracks.Id(3));
        await Catalog.AddDrawnAsync(6);
        await Catalog.CheckAsync(repair: true);
        Scope merged = await ScopeAsync();

        Assert.Empty(await AcceptedAsync(3, merged));
        Assert.Single(await AcceptedAsync(6, merged));
        Assert.Equal([1, 2, 3, 4, 5, 6], _kind.Made.Order());
    }

    [Fact]
    public async Task Its_parts_are_made_only_for_the_tracks_that_a_filter_lets_through()
    {
        Scope narrowed = (await ScopeAsync()).Only([await TrackAsync(2)]);

        Assert.Empty(await AcceptedAsync(3, narrowed));
        Assert.Equal([2], _kind.Made);
    }

    private async Task<IEnumerable<Finding>> AcceptedAsync(int track, Scope scope)
    {
        var stage = new Stage(new SlidingIndex(_kind), _ => [Guess.Unchanged], new CandidateCount(Least: 10, PerRootHour: 0));
        using QueryWindow window = Drawing.Window(Drawing.Played(track, from: 1200, frames: 600));
        Verdict verdict = await new Searcher(scope, () => null).SearchAsync(window, new SearchPlan(stage), default);
        return verdict.Findings.Where(finding => finding.IsAccepted);
    }

    /// <summary>What the index needs of each track: the strongest tenth of its peaks.</summary>
    private sealed class StrongPeaksKind : ICachedPartKind<Peak[]>
    {
        public ConcurrentBag<int> Made { get; } = [];

        public Peak[] Make(PeakStretch track, FingerprintSettings settings)
        {
            Made.Add(track.Span.Track.Number());
            var peaks = new List<Peak>();
            track.Decode(peaks);
            return [.. peaks.OrderByDescending(peak => peak.Weight).Take(peaks.Count / 10)];
        }
    }

    /// <summary>Slides the window along every track, and counts the strong peaks that the window's map shows.</summary>
    private sealed class SlidingIndex(StrongPeaksKind kind) : ICandidateIndex
    {
        private const float Shown = 2;

        public async Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
        {
            ScoreMap map = query.MapUnder(Guess.Unchanged);
            var shortlist = new Shortlist(query.Budget.Places);
            foreach ((TrackRef track, Peak[] peaks) in await scope.ReadAsync(kind, cancellation))
            {
                for (int offset = 0; offset < track.Frames; offset++)
                {
                    int votes = peaks.Count(peak => IsShown(map, peak.Frame - offset, peak.Bin));
                    shortlist.Offer(new Candidate(track, offset + query.Window.CentreFrame, Guess.Unchanged, votes));
                }
            }

            return shortlist.Finish();
        }

        private static bool IsShown(ScoreMap map, int frame, int bin) => frame >= 0 && frame < map.Frames && map.Values[map.IndexOf(frame, bin)] > Shown;
    }
}
