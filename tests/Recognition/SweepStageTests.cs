using Afp.Fingerprint;
using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Searching;
using Afp.Storage;

namespace Afp.Tests.RecognitionTests;

public class SweepStageTests : WithDrawnTracks
{
    private static readonly SearchPlan SweepAlone = new(Stages.Sweep);

    [Fact]
    public async Task The_sweep_finds_a_track_too_faint_for_quads()
    {
        Assert.DoesNotContain(await SearchAsync(Faint(3, level: 0.02), SearchPlan.Quick), finding => finding.IsAccepted);

        Finding found = Assert.Single(await SearchAsync(Faint(3, level: 0.02), SweepAlone), finding => finding.IsAccepted);

        Assert.Equal((3, 1200), (found.Track.Number(), found.Alignment.Offset));
    }

    [Theory]
    [InlineData(1.414, 12)]
    [InlineData(0.707, -12)]
    [InlineData(0.93, 4)]
    [InlineData(1.07, 0)]
    public async Task The_coarse_sweep_finds_long_notes_at_another_speed_or_key(double tempo, int binsHigher)
    {
        Finding found = Assert.Single(await SearchAsync(Smeared(3, tempo, binsHigher), new(Stages.CoarseSweep)), finding => finding.IsAccepted);

        Assert.Equal((3, 2 * binsHigher), (found.Track.Number(), found.Alignment.HalfBins));
        Assert.Equal(tempo, found.Alignment.Tempo, tolerance: 0.02);
        Assert.Equal(1200 + (300 * tempo), found.Alignment.ReferenceFrame(300), tolerance: 8);
    }

    [SkippableTheory]
    [InlineData(Support.Place.File)]
    [InlineData(Support.Place.Redis)]
    public async Task It_follows_another_writers_additions_and_removals(string kind)
    {
        using Support.Place place = await Support.Place.OfAsync(kind);
        await using Catalog writer = await Catalog.OpenAsync(place.Location), reader = await Catalog.OpenAsync(place.Location);
        async Task<IEnumerable<int>> FoundAsync() => (await SearchAsync(Faint(7), SweepAlone, reader)).Where(finding => finding.IsAccepted).Select(finding => finding.Track.Number());

        await writer.AddDrawnAsync(1);
        Assert.Empty(await FoundAsync());
        await writer.AddDrawnAsync(7);
        Assert.Equal([7], await FoundAsync());
        await writer.RemoveAsync(FakeTracks.Id(7));
        Assert.Empty(await FoundAsync());
    }

    [Fact]
    public async Task Copies_of_the_true_track_do_not_count_against_it()
    {
        Finding alone = (await SearchAsync(Faint(3), SweepAlone))[0];
        for (int copy = 10; copy < 22; copy++)
        {
            await Catalog.AddDrawnAsync(copy, [.. Drawing.Peaks(3).Where((_, index) => index % copy != 0)]);
        }

        Finding amongCopies = (await SearchAsync(Faint(3), SweepAlone))[0];

        Assert.InRange(amongCopies.Observation.Rivals.Raw / alone.Observation.Rivals.Raw, 0.8, 1.15);
        Assert.True(amongCopies.IsAccepted);
    }

    [Fact]
    public async Task A_lone_track_has_its_own_transpositions_for_rivals()
    {
        await Catalog.RemoveAsync(Enumerable.Range(2, 4).Select(FakeTracks.Id));

        Finding right = Assert.Single(await SearchAsync(Faint(1), SweepAlone));
        Finding wrong = Assert.Single(await SearchAsync(Faint(9), SweepAlone));

        Assert.InRange(right.Observation.Rivals.Raw, 2, 4);
        Assert.Equal((true, false), (right.IsAccepted, wrong.IsAccepted));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_number_of_cores_changes_nothing(bool isCoarse)
    {
        Snapshot small = await SnapshotAsync();
        Manifest large = small.Manifest with { Segments = [small.Manifest.Segments[0] with { TrackFrames = 100 * 3600 * 62 }] };
        var scope = new Scope(Catalog.Reader, new Snapshot(null, large, small.Segments));
        Stage stage = (isCoarse ? Stages.CoarseSweep : Stages.Sweep) with { Map = MapKind.Raw };

        Candidates onOne = await stage.FindAsync(Smeared(2), scope, wantedTracks: 1, default);
        Candidates onMany = await stage.FindAsync(Smeared(2), scope with { Cores = new(7) }, wantedTracks: 1, default);

        Assert.Equal(2, onOne.Best[0].Track.Number());
        Assert.Equal(onOne.Best, onMany.Best);
    }

    private static QueryWindow Faint(int track, double level = 0.04) => Drawing.Window(Drawing.Played(track, from: 1200, frames: 600), level: level);

    // Each peak becomes a quarter of a second, so its time is lost and its bin is not.
    private static QueryWindow Smeared(int track, double tempo = 1, int binsHigher = 0)
    {
        List<Peak> peaks = Drawing.Played(track, from: 1200, frames: 600, tempo: tempo, binsHigher: binsHigher);
        return Drawing.Window([.. peaks.SelectMany(peak => Enumerable.Range(-7, 15).Select(frames => peak with { Frame = peak.Frame + frames }))], level: 0.025);
    }

    private async Task<IReadOnlyList<Finding>> SearchAsync(QueryWindow window, SearchPlan plan, Catalog catalog = null)
    {
        CatalogReader reader = (catalog ?? Catalog).Reader;
        Verdict verdict = await reader.ReadAsync(snapshot => new Searcher(new Scope(reader, snapshot), () => null).SearchAsync(window, plan, default), default);
        return verdict.Findings;
    }
}
