using Afp.Fingerprint;
using Afp.Recognition;
using Afp.Recognition.Monitoring;
using Afp.Recognition.Verification;
using Afp.Storage.Stores;

namespace Afp.Tests.RecognitionTests;

public class TrackingTests : WithDrawnTracks
{
    [Fact]
    public async Task Each_play_has_its_start_end_and_place()
    {
        List<Peak> input = [.. Drawing.Played(1, from: 500, frames: 1500, at: 700), .. Drawing.Played(2, from: 0, frames: 1000, at: 2200)];

        AssertHeard(await TrackAsync(input, frames: 5000), ("1", 700, 2200, 500), ("2", 2200, 3200, 0));
    }

    [Fact]
    public async Task A_short_gap_does_not_split_a_play_and_a_long_one_does()
    {
        List<Peak> play = Drawing.Played(1, from: 0, frames: 3900);

        AssertHeard(await TrackAsync(play.FindAll(peak => peak.Frame is < 1000 or >= 1400), frames: 3900), ("1", 0, 3900, 0));
        AssertHeard(await TrackAsync(play.FindAll(peak => peak.Frame is < 600 or >= 3000), frames: 3900), ("1", 0, 600, 0), ("1", 3000, 3900, 3000));
    }

    [Fact]
    public async Task Of_two_tracks_with_the_same_peaks_the_one_that_fits_longer_is_reported()
    {
        await Catalog.AddDrawnAsync(6, Drawing.Peaks(1).FindAll(peak => peak.Frame < 1700));

        AssertHeard(await TrackAsync(Drawing.Played(1, from: 0, frames: 2000), frames: 2000), ("1", 0, 2000, 0));
    }

    [Fact]
    public async Task A_track_too_faint_for_any_one_window_is_found_over_half_a_minute()
    {
        List<Peak> play = Drawing.Played(1, from: 0, frames: 2200);

        Assert.Empty(await TrackAsync(play, frames: 700, level: 0.02));
        Sighting heard = Assert.Single(await TrackAsync(play, frames: 2200, level: 0.02));

        Assert.Equal(("1", 0), (heard.Track.Title, Math.Round(heard.Alignment.Offset / 4)));
    }

    [Fact]
    public async Task Other_music_leaves_no_occurrence() => Assert.Empty(await TrackAsync(Drawing.Peaks(9), frames: 4000));

    [Fact]
    public async Task A_read_that_starts_again_changes_no_answer()
    {
        List<Peak> input = [.. Drawing.Played(1, from: 0, frames: 2200), .. Drawing.Played(2, from: 0, frames: 1300, at: 900)];
        await using var overtaken = new Catalog(new OvertakenStore(Catalog));

        List<Sighting> undisturbed = await TrackAsync(input, frames: 2200, level: 0.035);
        List<Sighting> retried = await TrackAsync(input, frames: 2200, level: 0.035, catalog: overtaken);

        Assert.Equal(["1", "2"], undisturbed.Select(one => one.Track.Title).Order());
        Assert.Equal(undisturbed, retried);
    }

    [Fact]
    public async Task A_track_that_is_ingested_anew_while_it_plays_is_one_play()
    {
        async Task ReplaceAsync(int frame)
        {
            if (frame == 3 * PlacedWindow.HopFrames)
            {
                await Catalog.RemoveAsync(FakeTracks.Id(1));
                await Catalog.AddDrawnAsync(1);
            }
        }

        AssertHeard(await TrackAsync(Drawing.Played(1, from: 0, frames: 3900), frames: 3900, beforeWindow: ReplaceAsync), ("1", 0, 3900, 0));
    }

    [Fact]
    public async Task A_track_that_is_removed_for_a_while_has_no_second_reported_twice()
    {
        Task ChangeAsync(int frame) => (frame / PlacedWindow.HopFrames) switch
        {
            3 => Catalog.RemoveAsync(FakeTracks.Id(1)),
            4 => Catalog.AddDrawnAsync(1),
            _ => Task.CompletedTask,
        };

        List<Sighting> heard = await TrackAsync(Drawing.Played(1, from: 0, frames: 3900), frames: 3900, beforeWindow: ChangeAsync);

        Assert.Equal(2, heard.Count);
        Assert.InRange(heard[1].Start, heard[0].End.Value, heard[0].End.Value + PlacedWindow.HopFrames);
        Assert.Equal(3900, heard[1].End.Value, 16.0);
    }

    [Fact]
    public void A_profile_gives_the_stretch_whose_evidence_pays_for_its_peaks()
    {
        float[] evidence = [.. Enumerable.Range(0, 800).Select(frame => frame is >= 160 and < 480 ? 2f : 0.05f)];
        var profile = new EvidenceProfile();

        profile.Set(1000, evidence, [.. evidence.Select(_ => 1f)], rawEvidence: evidence.Times(0.5));

        Assert.Equal(new Heard(1160, 1480, Evidence: 640, SquaredWeights: 320) { RawEvidence = 320 }, profile.Heard);
    }

    private static void AssertHeard(List<Sighting> heard, params (string Title, double Start, double End, double TrackFrame)[] expected)
    {
        Assert.Equal(expected.Select(one => one.Title), heard.Select(one => one.Track.Title));
        Assert.Equal(
            expected.SelectMany(one => new[] { one.Start, one.End, one.TrackFrame }),
            heard.SelectMany(one => new[] { one.Start, one.End.Value, one.Alignment.ReferenceFrame(one.Start) }),
            (a, b) => Math.Abs(a - b) <= 16);
    }

    private async Task<List<Sighting>> TrackAsync(List<Peak> input, int frames, double level = 1, Catalog catalog = null, Func<int, Task> beforeWindow = null)
    {
        using var recognizer = new Recognizer(catalog ?? Catalog, new() { Denoise = false });
        using var tracker = new Tracker(recognizer.Engine, new TrackerPolicy(Request.Of(new()), IsMonitor: true));
        var heard = new List<Sighting>();
        for (int next = 0, end = 0; end < frames; next += PlacedWindow.HopFrames)
        {
            await (beforeWindow?.Invoke(next) ?? Task.CompletedTask);
            end = Math.Min(frames, next + PlacedWindow.UsualFrames);
            int start = end - PlacedWindow.UsualFrames;
            heard.AddRange(await tracker.AdvanceAsync(new PlacedWindow(start, Drawing.Window(input, PlacedWindow.UsualFrames, start, level)), default));
        }

        return [.. heard, .. await tracker.FinishAsync(default)];
    }

    /// <summary>The first time that a track's record is read alone, a writer commits and the read fails.</summary>
    private sealed class OvertakenStore(Catalog writer) : WrappedStore(new SqliteStore(writer.Location))
    {
        private readonly HashSet<ulong> _asked = [];

        public override async Task<byte[][]> ReadTracksAsync(IReadOnlyList<ulong> ids, CancellationToken cancellation)
        {
            if (ids is not [ulong id] || !_asked.Add(id))
            {
                return await Inner.ReadTracksAsync(ids, cancellation);
            }

            await writer.TagAsync([FakeTracks.Id(5)], [KeyValuePair.Create("changes", $"{_asked.Count}")], cancellation);
            throw CatalogException.Damage(Name, "a record is missing");
        }
    }
}
