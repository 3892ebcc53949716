using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Retrieval.Quads;
using Afp.Storage;

namespace Afp.Tests.RecognitionTests;

public class QuadIndexTests : WithDrawnTracks
{
    private static readonly Guess Unchanged = Guess.Unchanged;

    [Fact]
    public async Task The_true_place_gets_far_more_votes_than_any_other()
    {
        List<Candidate> places = await FindAsync(Drawing.Window(Drawing.Played(3, from: 1200, frames: 600)), [Unchanged]);

        Assert.Equal(3, places[0].Track.Number());
        Assert.InRange(places[0].CentreFrame, 1496, 1504);
        Assert.All(places.Skip(1), other => Assert.InRange(other.Votes, 1, places[0].Votes / 10));
    }

    [Fact]
    public async Task A_changed_query_is_found_under_the_guess_that_undoes_the_change()
    {
        var fastAndHigh = new Guess(6, 1.1, 0);
        QueryWindow window = Drawing.Window(Drawing.Played(2, from: 1000, frames: 600, tempo: 1.1, binsHigher: 3));

        Candidate best = (await FindAsync(window, [Unchanged, fastAndHigh, new(-6, 0.9, 0)]))[0];

        Assert.Equal((2, fastAndHigh), (best.Track.Number(), best.Guess));
        Assert.InRange(best.CentreFrame, 1326, 1334);
    }

    [Fact]
    public async Task A_track_that_is_removed_or_filtered_out_is_never_a_candidate()
    {
        QueryWindow window = Drawing.Window([.. Drawing.Played(1, 500, 600), .. Drawing.Played(2, 500, 600), .. Drawing.Played(3, 500, 600)]);
        Assert.Equal([1, 2, 3], (await FindAsync(window, [Unchanged])).Take(3).Select(place => place.Track.Number()).Order());

        await Catalog.RemoveAsync(FakeTracks.Id(1));
        List<Candidate> places = await FindAsync(window, [Unchanged], track => track.Number() != 2);

        Assert.Equal(3, places[0].Track.Number());
        Assert.DoesNotContain(places, place => place.Track.Number() is 1 or 2);
    }

    [Fact]
    public void Votes_on_both_sides_of_a_block_border_count_for_one_place()
    {
        const int Border = 1 << 14;
        using VoteTable table = VoteTable.Rent();
        table.Reset(3 * Border);
        table.Add(Border - 1, 5);
        table.Add(Border, 4);
        table.Add(Border, 3);
        table.Add(100, 2);

        var leaders = new List<(int Cell, int Votes)>();
        table.FindLeaders(3, (cell, votes) =>
        {
            leaders.Add((cell, votes));
            return 3;
        });

        Assert.Equal([(Border, 12)], leaders);
    }

    private async Task<List<Candidate>> FindAsync(QueryWindow window, Guess[] guesses, Func<TrackRef, bool> filter = null)
    {
        var query = new IndexQuery(window, MapKind.Raw, guesses, new Budget(Tracks: 1, LeastPlaces: 10));
        Candidates found = await new QuadIndex(Partners: 8, Triples: 500, LeastTriples: 500).FindAsync(query, await ScopeAsync() with { Filter = filter }, default);
        return [.. found.Best];
    }
}
