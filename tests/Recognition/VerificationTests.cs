using Afp.Fingerprint;
using Afp.Recognition.Judging;
using Afp.Recognition.Queries;
using Afp.Recognition.Retrieval;
using Afp.Recognition.Verification;

namespace Afp.Tests.RecognitionTests;

public class VerificationTests : WithDrawnTracks
{
    private static readonly Guess Unchanged = Guess.Unchanged;

    [Fact]
    public void The_score_is_the_weighted_map_over_the_root_of_the_squared_weights()
    {
        var evidence = new Spectrogram(64, 48);
        evidence.Values.Clear();
        (evidence[10, 5], evidence[30, 40]) = (30, 20);
        using var map = new ScoreMap(evidence);
        var scorer = new PeakScorer { Peaks = { new Peak(110, 5, 2), new Peak(130, 40, 1), new Peak(400, 7, 3) } };

        (Alignment found, float score) = scorer.BestOffset(map, new Alignment(95, 1, 0), 8);

        // The third peak lies outside the query, and 20 is the prior on the squared weights.
        double expected = ((2 * map.Values[map.IndexOf(10, 5)]) + map.Values[map.IndexOf(30, 40)]) / Math.Sqrt(4 + 1 + 20);
        Assert.Equal(100, found.Offset);
        Assert.Equal(expected, score, 1e-4);
        Assert.Equal(expected, scorer.Measure(map, found).Score, 1e-4);
    }

    [Theory]
    [InlineData(1.1, 40, 625, true)]
    [InlineData(1.1, 80, 625, false)]
    [InlineData(1.1, 40, 62, false)]
    [InlineData(1.0, 40, 625, false)]
    public async Task A_changed_place_that_is_heard_for_only_a_moment_of_its_query_is_momentary(double tempo, int heardFrames, int queryFrames, bool isMomentary)
    {
        var place = new Afp.Recognition.Retrieval.Place(await TrackAsync(1), new Alignment(1200, tempo, 0));

        Assert.Equal(isMomentary, new Heard(0, heardFrames, 1, 1).IsMomentary(place, queryFrames, 62.5));
    }

    [Fact]
    public async Task A_rough_candidate_is_settled_to_the_frame_and_outranks_one_with_more_votes()
    {
        Verifier verifier = VerifierFor(Drawing.Window(Drawing.Played(3, from: 1200, frames: 600), level: 0.3));
        List<Candidate> places = [new(await TrackAsync(1), 1500, Unchanged, 900), new(await TrackAsync(3), 2500, Unchanged, 50), new(await TrackAsync(3), 1506, Unchanged, 10)];

        IReadOnlyList<Finding> findings = new Judge(CatalogHours: 1).Decide(await verifier.VerifyAsync(new Candidates(places), wantedTracks: 1), []).Findings;

        Assert.Equal([3, 1], findings.Select(finding => finding.Track.Number()));
        Assert.Equal(new Alignment(1200, 1, 0), findings[0].Alignment);
        Assert.InRange(findings[0].LogOdds, Thresholds.Sure, 1000);
        Assert.InRange(findings[1].LogOdds, -1000, -Thresholds.Accepted);
    }

    [Fact]
    public async Task The_tempo_is_found_within_the_slack_of_its_guess()
    {
        QueryWindow window = Drawing.Window(Drawing.Played(2, from: 1000, frames: 600, tempo: 1.08));

        VerifiedPlaces verified = await VerifierFor(window).VerifyAsync(new([new(await TrackAsync(2), 1324, new Guess(0, 1.1, 0.04), 1)]), wantedTracks: 1);
        Alignment settled = (await VerifierFor(window).RefineAsync(Assert.Single(verified.Best))).Place.Alignment;

        Assert.Equal(1.08, settled.Tempo, 0.002);
        Assert.Equal(1000, settled.Offset, 0.7);
    }

    [Fact]
    public async Task Only_the_frames_on_the_track_count_as_overlap()
    {
        Verifier verifier = VerifierFor(Drawing.Window(Drawing.Played(4, from: 0, frames: 200, at: 400)));

        VerifiedPlace verified = Assert.Single(await verifier.RecheckAsync([new(await TrackAsync(4), new Alignment(-397, 1, 0))]));

        Assert.Equal((-400, 200), (verified.Place.Alignment.Offset, verified.Measurement.OverlapFrames));
    }

    private Verifier VerifierFor(QueryWindow window) => new(Catalog.Reader.Peaks, window, default);
}
