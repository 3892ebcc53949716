using Afp.Fingerprint;
using Afp.Recognition.Matching;
using Afp.Recognition.Matching.Quads;
using Afp.Recognition.Matching.Sweep;
using Afp.Storage;
using Afp.Storage.Segments;

namespace Afp.Tests.RecognitionTests;

public class SearchPlanTests : WithDrawnTracks
{
    private readonly QueryWindow _window = Drawing.Window(Drawing.Played(3, from: 1200, frames: 600));
    private readonly List<string> _ran = [];

    [Fact]
    public async Task Any_way_of_nominating_is_verified_and_a_sure_track_ends_the_search()
    {
        IReadOnlyList<Finding> findings = await SearchAsync(null, await StageAsync("wrong", 1), await StageAsync("right", 3), await StageAsync("late", 2));

        Assert.Equal(["wrong Raw", "right Raw"], _ran);
        Assert.Equal([(3, true), (1, false)], findings.Select(finding => (finding.Track.Number(), finding.IsAccepted)));
    }

    [Fact]
    public async Task A_stage_says_when_it_applies()
    {
        await SearchAsync(null, await StageAsync("unsuited", 1) with { Suits = _ => false }, QuadStages.Clear, await StageAsync("always", 2) with { RunsWhenSettled = true });

        Assert.Equal(["always Raw"], _ran);
    }

    [Theory]
    [InlineData(20, 600)]
    [InlineData(1000, 600)]
    [InlineData(1000, 200)]
    [InlineData(9000, 600)]
    public async Task A_faint_club_recording_is_sought_at_any_size_but_not_twice(double hours, int frames)
    {
        using QueryWindow window = Drawing.Window([], frames);
        Manifest manifest = (await SnapshotAsync()).Manifest;
        SegmentInfo segment = manifest.Segments[0] with { TrackFrames = (long)(hours * 3600 * 62.5) };
        var snapshot = new Snapshot(null, manifest with { Segments = [segment] }, []);
        var search = new Search(new Matcher(Catalog.Reader, snapshot, () => null), window, default);
        INominator[] seekers = [SweepStages.Club.Nominator, QuadStages.FaintSpeed.Nominator, QuadStages.FaintClub.Nominator];

        Assert.Single(SearchPlan.Normal.Stages, stage => seekers.Contains(stage.Nominator) && stage.AppliesTo(search));
    }

    [Fact]
    public async Task A_learned_stage_judges_earlier_findings_again_and_gets_the_raw_map_without_a_model()
    {
        using Detector model = Detector.Load();
        SearchStage[] stages = [await StageAsync("first", 1), await StageAsync("second", 2) with { Map = MapKind.Learned }];

        IReadOnlyList<Finding> without = await SearchAsync(null, stages);
        IReadOnlyList<Finding> with = await SearchAsync(model, stages);

        Assert.Equal(["first Raw", "second Raw", "first Raw", "second Learned"], _ran);
        Assert.Equal([false, false], without.Select(finding => finding.Observation.Learned.HasValue));
        Assert.Equal([true, true], with.Select(finding => finding.Observation.Learned.HasValue));
    }

    private async Task<SearchStage> StageAsync(string name, int track) => new(MapKind.Raw, new OnePlace(await TrackAsync(track), map => _ran.Add($"{name} {map}")));

    private async Task<IReadOnlyList<Finding>> SearchAsync(Detector model, params SearchStage[] stages) =>
        await new Matcher(Catalog.Reader, await SnapshotAsync(), () => model).SearchAsync(_window, new SearchPlan(stages), default);

    private sealed class OnePlace(TrackRef track, Action<MapKind> asked) : INominator
    {
        public IEnumerable<Guess> Guesses(CqtSettings cqt) => [Guess.Unchanged];

        public Task<List<Nomination>> NominateAsync(Search search, MapKind map)
        {
            asked(map);
            return Task.FromResult<List<Nomination>>([new(track, 1500, Guess.Unchanged, 1)]);
        }
    }
}
