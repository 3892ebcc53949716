using Afp.Storage;

namespace Afp.Tests.RecognitionTests;

public class ChangingFileTests : WithCatalog
{
    private static readonly float[] One = Music.Track(1).Cut(0, 6);
    private static readonly float[] Two = Music.Track(2).Cut(0, 6);

    [Fact]
    public async Task An_overwritten_files_old_track_is_kept_under_another_path()
    {
        await Recognizer.IngestAsync(Put("advert.wav", Wav.Of(One, title: "Spring")));
        await IngestAsync("advert", Two);

        Track old = (await IdentifyAsync(One))[0].Track;
        Assert.Equal(($"{At("advert.wav")} (replaced)", "Spring", 0), (old.Path, old.Title, old.Paths.Count));
        Assert.Equal([At("advert.wav")], (await IdentifyAsync(Two))[0].Track.Paths);
    }

    [Fact]
    public async Task An_unchanged_file_is_decoded_only_on_a_rescan()
    {
        Track first = await IngestAsync("song", One);

        // A change that only decoding can see: same size, same time, and between the bytes that are probed.
        DateTime written = File.GetLastWriteTimeUtc(first.Path);
        File.SetLastWriteTimeUtc(Put("song.wav", (float[])[.. One.Cut(0, 1), .. Two.Cut(1, 1), .. One.Cut(2, 4)]), written);
        using var rescanning = new Recognizer(Catalog, new() { Rescan = true });

        Assert.Equal(first.Id, (await Recognizer.IngestAsync(first.Path)).Track.Id);
        Assert.NotEqual(first.Id, (await rescanning.IngestAsync(first.Path)).Track.Id);
    }

    [Fact]
    public async Task A_file_that_is_now_no_audio_no_longer_names_its_track()
    {
        await IngestAsync("song", One);
        await Assert.ThrowsAsync<AudioException>(() => Recognizer.IngestAsync(Put("song.wav", "lyrics")));

        Assert.Empty((await Catalog.ListAsync().SingleAsync()).Paths);
    }

    [Fact]
    public async Task Removing_a_folder_of_backups_keeps_the_librarys_tracks()
    {
        await Recognizer.IngestAllAsync([Put("music/a.wav", One), Put("backup/a.wav", One), Put("backup/b.wav", Two)]).CountAsync();

        (await Run.Afp("remove", At("backup"), "--catalog", Catalog.Location)).Succeeded();

        Assert.Equal([At("music/a.wav")], (await Catalog.ListAsync().SingleAsync()).Paths);
    }

    [Fact]
    public async Task A_sound_too_short_or_too_quiet_to_find_is_stored_with_a_warning()
    {
        List<IngestResult> results = await Recognizer.IngestAllAsync([Put("a.wav", One.Cut(0, 0.5)), Put("b.wav", Music.Silence(5)), Put("c.wav", One)]).ToListAsync();

        Assert.All(results, result => Assert.True(result.IsNew));
        Assert.Contains("too short", results[0].Warning);
        Assert.Contains("too few peaks", results[1].Warning);
        Assert.Null(results[2].Warning);
    }

    [SkippableFact]
    public async Task A_lossy_track_that_was_stored_under_the_hash_of_its_samples_keeps_that_id()
    {
        Tools.Ffmpeg("-i", Put("song.wav", One), At("song.mp3"));
        using Audio.AudioReader reader = Audio.AudioReader.Open(At("song.mp3"), new() { IsHashed = true });
        Audio.AudioSources.ReadAll(reader);
        var old = new Track(TrackIds.Format(reader.ReadFormerHashes()[0]), At("song.mp3"), "song", null, reader.Elapsed);
        await Catalog.AddAsync(FingerprintedTrack.Of(old, Drawing.TrackFrames, Drawing.Peaks(1)));

        Assert.NotEqual(TrackIds.Format(reader.ReadContentHash()), old.Id);
        Assert.Equal(old, (await Recognizer.IngestAsync(At("song.mp3"))).Track);
    }

    [SkippableFact]
    public async Task A_catalogue_that_is_replaced_by_a_move_is_used_at_once()
    {
        Tools.NeedLinux();
        await IngestAsync("old", One);
        Library.AssertIs(await IdentifyAsync(One), "old", 0);
        (await Run.Afp("ingest", Put("new.wav", Two), "--catalog", At("built.afp"))).Succeeded();

        File.Move(At("built.afp"), Catalog.Location, overwrite: true);

        Library.AssertIs(await IdentifyAsync(Two), "new", 0);
        Assert.Empty(await IdentifyAsync(One));
    }

    [SkippableFact]
    public async Task A_catalogue_that_is_replaced_gives_up_its_room_on_the_disk_at_the_next_query()
    {
        Tools.NeedLinux();
        await IngestAsync("old", One);
        Assert.Empty(await IdentifyAsync(Two));
        (await Run.Afp("ingest", Put("new.wav", Two), "--catalog", At("built.afp"))).Succeeded();

        File.Move(At("built.afp"), Catalog.Location, overwrite: true);
        Library.AssertIs(await IdentifyAsync(Two), "new", 0);

        string?[] openFiles = Array.ConvertAll(Directory.GetFiles("/proc/self/fd"), link => new FileInfo(link).LinkTarget);
        Assert.Contains(Catalog.Location, openFiles);
        Assert.DoesNotContain($"{Catalog.Location} (deleted)", openFiles);
    }

    [Fact]
    public async Task The_catalogue_is_never_opened_as_audio()
    {
        await IngestAsync("song", One);

        Assert.Equal([At("song.wav")], await Recognizer.IngestAllAsync([Root]).Select(result => result.Path).ToListAsync());
        Assert.Contains("this is the catalogue", (await Assert.ThrowsAsync<AudioException>(() => Recognizer.IngestAsync(Catalog.Location))).Message);
    }
}
