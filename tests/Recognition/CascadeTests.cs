using Afp.Fingerprint;
using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Retrieval.Cascade;
using Afp.Recognition.Searching;
using Afp.Storage;

namespace Afp.Tests.RecognitionTests;

public class CascadeTests : WithDrawnTracks
{
    private static readonly SearchPlan FaintAlone = new(Stages.Faint);

    [Fact]
    public async Task It_finds_a_track_under_peaks_that_mislead_the_quads()
    {
        IEnumerable<Peak> louder = Drawing.Played(50, from: 0, frames: 600).Concat(Drawing.Played(51, from: 0, frames: 600));
        List<Peak> mixed = [.. Drawing.Played(3, from: 1200, frames: 600), .. louder.Select(peak => peak with { Weight = 3 * peak.Weight })];
        using QueryWindow window = Drawing.Window(mixed, level: 0.2);

        Assert.DoesNotContain(await SearchAsync(window, SearchPlan.Quick), finding => finding.IsAccepted);
        Finding found = Assert.Single(await SearchAsync(window, FaintAlone), finding => finding.IsAccepted);

        Assert.Equal((3, 1200), (found.Track.Number(), found.Alignment.Offset));
    }

    [Theory]
    [InlineData(1.414, 12, false)]
    [InlineData(1.414, 12, true)]
    [InlineData(0.707, -12, false)]
    [InlineData(0.707, -12, true)]
    [InlineData(0.93, 4, false)]
    [InlineData(0.93, 4, true)]
    [InlineData(1.07, 0, false)]
    [InlineData(1.07, 0, true)]
    public async Task It_finds_long_notes_at_another_speed_or_key(double tempo, int binsHigher, bool isLarge)
    {
        // A large catalogue is swept on the coarse sketch.
        await Catalog.AddAsync(isLarge ? Drawing.LongTracks(count: 12) : []);

        Finding found = Assert.Single(await SearchAsync(Smeared(3, tempo, binsHigher), new(Stages.FaintChanged)), finding => finding.IsAccepted);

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
        async Task<IEnumerable<int>> FoundAsync() => (await SearchAsync(Faint(7), FaintAlone, reader)).Where(finding => finding.IsAccepted).Select(finding => finding.Track.Number());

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
        Finding alone = (await SearchAsync(Faint(3), FaintAlone))[0];
        for (int copy = 10; copy < 22; copy++)
        {
            await Catalog.AddDrawnAsync(copy, [.. Drawing.Peaks(3).Where((_, index) => index % copy != 0)]);
        }

        Finding amongCopies = (await SearchAsync(Faint(3), FaintAlone))[0];

        Assert.InRange(amongCopies.Observation.Rivals.Raw / alone.Observation.Rivals.Raw, 0.8, 1.15);
        Assert.True(amongCopies.IsAccepted);
    }

    [Fact]
    public async Task A_lone_track_has_its_own_transpositions_for_rivals()
    {
        await Catalog.RemoveAsync(Enumerable.Range(2, 4).Select(FakeTracks.Id));

        Finding right = Assert.Single(await SearchAsync(Faint(1), FaintAlone));
        Finding wrong = Assert.Single(await SearchAsync(Faint(9), FaintAlone));

        Assert.InRange(right.Observation.Rivals.Raw, 2, 4);
        Assert.Equal((true, false), (right.IsAccepted, wrong.IsAccepted));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_number_of_cores_changes_nothing(bool isChanged)
    {
        // It takes eight batches for the work to be shared.
        await Catalog.AddAsync(Drawing.LongTracks(count: 8));
        Scope scope = await ScopeAsync();
        Stage stage = (isChanged ? Stages.FaintChanged : Stages.Faint) with { Map = MapKind.Raw };

        Candidates onOne = await stage.FindAsync(Smeared(2), scope, wantedTracks: 1, default);
        Candidates onMany = await stage.FindAsync(Smeared(2), scope with { Cores = new(7) }, wantedTracks: 1, default);

        Assert.Equal(2, onOne.Best[0].Track.Number());
        Assert.Equal(onOne.Best, onMany.Best);
    }

    [Fact]
    public void The_bar_ends_just_under_the_wanted_leads_in_whatever_order_they_come()
    {
        Lead[] leads = [.. Enumerable.Range(1, 100).Select(step => new Lead(0, 0, Guess.Unchanged, Height: step / 8f))];
        float BarAfter(IEnumerable<Lead> ordered)
        {
            var bar = new RisingBar(wanted: 10);
            ordered.Chunk(7).ToList().ForEach(some => bar.Count([.. some]));
            return bar.Height;
        }

        Assert.Equal([91 / 8f, 91 / 8f, 0], [BarAfter(leads), BarAfter(Enumerable.Reverse(leads)), BarAfter(leads[..9])]);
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
