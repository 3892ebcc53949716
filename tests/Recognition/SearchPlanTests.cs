using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;
using Afp.Storage;

namespace Afp.Tests.RecognitionTests;

public class SearchPlanTests : WithDrawnTracks
{
    private readonly QueryWindow _window = Drawing.Window(Drawing.Played(3, from: 1200, frames: 600));
    private readonly List<string> _ran = [];

    [Fact]
    public async Task The_candidates_of_any_index_are_verified_and_a_sure_track_ends_the_search()
    {
        IReadOnlyList<Finding> findings = await SearchAsync(null, await StageAsync("wrong", 1), await StageAsync("right", 3), await StageAsync("late", 2));

        Assert.Equal(["wrong Raw", "right Raw"], _ran);
        Assert.Equal([(3, true), (1, false)], findings.Select(finding => (finding.Track.Number(), finding.IsAccepted)));
    }

    [Fact]
    public async Task A_stage_says_when_it_applies()
    {
        await SearchAsync(null, (await StageAsync("unsuited", 1)).When(_ => false), Stages.Clear, await StageAsync("always", 2) with { AlwaysRuns = true });

        Assert.Equal(["always Raw"], _ran);
    }

    [Fact]
    public async Task A_learned_stage_judges_earlier_findings_again_and_gets_the_raw_map_without_a_model()
    {
        using Detector model = Detector.Load();
        Stage[] stages = [await StageAsync("first", 1), await StageAsync("second", 2) with { Map = MapKind.Learned }];

        IReadOnlyList<Finding> without = await SearchAsync(null, stages);
        IReadOnlyList<Finding> with = await SearchAsync(model, stages);

        Assert.Equal(["first Raw", "second Raw", "first Raw", "second Learned"], _ran);
        Assert.Equal([false, false], without.Select(finding => finding.Observation.Learned.HasValue));
        Assert.Equal([true, true], with.Select(finding => finding.Observation.Learned.HasValue));
    }

    private async Task<Stage> StageAsync(string name, int track) =>
        new(new OnePlace(await TrackAsync(track), map => _ran.Add($"{name} {map}")), _ => [Guess.Unchanged], new(1, 0));

    private async Task<IReadOnlyList<Finding>> SearchAsync(Detector model, params Stage[] stages) =>
        (await new Searcher(await ScopeAsync(), () => model).SearchAsync(_window, new SearchPlan(stages), default)).Findings;

    private sealed class OnePlace(TrackRef track, Action<MapKind> asked) : ICandidateIndex
    {
        public Task<Candidates> FindAsync(IndexQuery query, Scope scope, CancellationToken cancellation)
        {
            asked(query.Map);
            return Task.FromResult(new Candidates([new(track, 1500, Guess.Unchanged, 1)]));
        }
    }
}
