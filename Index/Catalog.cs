using Afp.Storage;
using Afp.Storage.Maintenance;
using Afp.Storage.Writing;

namespace Afp;

/// <summary>
/// The reference tracks and their index, in one file or in Redis. Any number of threads and processes may read and
/// write one catalogue at once. Failures are <see cref="CatalogException"/>.
/// </summary>
public sealed class Catalog : IAsyncDisposable
{
    private const string CacheVariable = "AFP_CACHE_MB";
    private const int UsualCacheMegabytes = 256;
    private const int TracksPerCommit = 2000;

    private readonly TrackSearch _search;

    internal Catalog(ICatalogStore store, FingerprintSettings? settingsIfNew = null)
    {
        Reader = new CatalogReader(store, settingsIfNew ?? FingerprintSettings.Default, CacheBytes());
        _search = new TrackSearch(Reader);
    }

    /// <summary>The path or address, without any password.</summary>
    public string Location => Reader.Store.Name;

    internal CatalogReader Reader { get; }

    /// <summary>Opens a catalogue. One that does not exist yet is empty, and is created when the first track is added.</summary>
    /// <param name="location">
    /// A path, or <c>redis://[user:password@]host:port[,host:port…][/db][?name=NAME][&amp;serviceName=NAME]</c>. Null means the <c>AFP_CATALOG</c>
    /// variable, or else a file in the user's data folder.
    /// </param>
    /// <param name="cancellationToken">Stops waiting for the server.</param>
    public static async Task<Catalog> OpenAsync(string? location = null, CancellationToken cancellationToken = default)
    {
        var catalog = new Catalog(await CatalogLocation.OpenAsync(location).WaitAsync(cancellationToken).ConfigureAwait(false));
        try
        {
            await catalog.Reader.ReadManifestAsync(cancellationToken).WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (CatalogException failure) when (failure.IsDamage)
        {
            // It must open so that it can be repaired; every other use reports the damage.
        }
        catch
        {
            await catalog.DisposeAsync().ConfigureAwait(false);
            throw;
        }

        return catalog;
    }

    /// <summary>All tracks, or those that a filter lets through, ordered by path.</summary>
    public async IAsyncEnumerable<Track> ListAsync(TagFilter? where = null, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        IEnumerable<TrackRecord> records = await Reader.ReadRecordsAsync(where, cancellationToken).WaitAsync(cancellationToken).ConfigureAwait(false);
        foreach (Track track in records.Select(record => record.Track).Order(CatalogReader.ByPath))
        {
            yield return track;
        }
    }

    /// <summary>One page of the tracks whose title, artist, path, id or tags hold each of some words, ordered by path.</summary>
    /// <param name="words">Words with spaces between them, in any letter case. With none, every track is found.</param>
    /// <param name="offset">How many of the tracks found to pass over.</param>
    /// <param name="limit">The most tracks to return.</param>
    /// <param name="where">Which tracks to look among. Null means all.</param>
    /// <param name="cancellationToken">Stops waiting for the store.</param>
    public async Task<SearchResult> SearchAsync(
        string? words, int offset = 0, int limit = 100, TagFilter? where = null, CancellationToken cancellationToken = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfNegative(limit);
        List<Track> found = await _search.FindAsync(words, where, cancellationToken).WaitAsync(cancellationToken).ConfigureAwait(false);
        return new SearchResult([.. found.Skip(offset).Take(limit)], found.Count);
    }

    /// <summary>The track with this id, or null.</summary>
    public async Task<Track?> FindAsync(string id, CancellationToken cancellationToken = default)
    {
        if (TrackIds.Parse(id) is not { } number)
        {
            return null;
        }

        TrackRecord? record = await Reader.FindAsync(number, cancellationToken).WaitAsync(cancellationToken).ConfigureAwait(false);
        return record?.Track;
    }

    /// <summary>Removes a track, and returns whether it was there. Its audio is not needed.</summary>
    public async Task<bool> RemoveAsync(string id, CancellationToken cancellationToken = default) =>
        (await RemoveAsync([id], cancellationToken).ConfigureAwait(false)).Count > 0;

    /// <summary>Removes tracks by id, and returns those that were there.</summary>
    public Task<IReadOnlyList<Track>> RemoveAsync(IEnumerable<string> ids, CancellationToken cancellationToken = default) =>
        RemoveIfAsync(ids, condition: null, cancellationToken);

    /// <summary>Changes the tags of some tracks, and returns those that were there, as they are now.</summary>
    /// <param name="ids">The tracks.</param>
    /// <param name="changes">
    /// Names and values, which may be <c>title</c> and <c>artist</c>. They hold over what any file says. An empty value takes a
    /// tag away, and gives a title back to the file. Past a limit, there is an <see cref="ArgumentException"/> and no change.
    /// </param>
    /// <param name="cancellationToken">Stops after the current batch of tracks.</param>
    public async Task<IReadOnlyList<Track>> TagAsync(IEnumerable<string> ids, IEnumerable<KeyValuePair<string, string>> changes, CancellationToken cancellationToken = default)
    {
        TagSet tags = TagSets.Given(changes);
        ulong[] numbers = [.. ids.Select(TrackIds.Parse).OfType<ulong>().Distinct()];
        foreach (TrackRecord record in (await Reader.FindAsync(numbers, cancellationToken).ConfigureAwait(false)).OfType<TrackRecord>())
        {
            TagSets.CheckCount(record.GivenTags.SetItems(tags));
        }

        Dictionary<ulong, Track> tagged = await EditAsync(numbers.Select(id => new TagEdit(id, tags)), cancellationToken).ConfigureAwait(false);
        return [.. numbers.Select(tagged.GetValueOrDefault).OfType<Track>()];
    }

    /// <summary>How large the catalogue is.</summary>
    public async Task<CatalogStats> GetStatsAsync(CancellationToken cancellationToken = default)
    {
        Manifest manifest = await Reader.ReadManifestAsync(cancellationToken).WaitAsync(cancellationToken).ConfigureAwait(false);
        double seconds = manifest.Frames / manifest.Settings.Cqt.FramesPerSecond();
        long bytes = Reader.Store.FileBytes
            ?? manifest.Segments.Sum(segment => segment.Layout.Bytes(segment.Postings)) + (long)(seconds * manifest.Settings.PeaksPerSecond * sizeof(ushort));
        return new(manifest.TrackCount, TimeSpan.FromSeconds(seconds), manifest.Segments.Sum(segment => segment.Postings), bytes, manifest.StoredFormat);
    }

    /// <summary>Settings of a Redis server under which it may lose tracks, each as a sentence.</summary>
    public Task<IReadOnlyList<string>> GetWarningsAsync(CancellationToken cancellationToken = default) =>
        Reader.Store.ReadWarningsAsync(cancellationToken).WaitAsync(cancellationToken);

    /// <summary>Writes the description and peaks of all tracks, or of those that a filter lets through. Returns how many that was.</summary>
    public Task<int> ExportAsync(Stream output, TagFilter? where = null, CancellationToken cancellationToken = default) =>
        new Transfer(Reader).ExportAsync(output, where, cancellationToken);

    /// <summary>Adds the tracks of an export. A damaged export changes nothing.</summary>
    /// <param name="input">The export. It is read twice, so it must be seekable.</param>
    /// <param name="name">What to call it in messages.</param>
    /// <param name="cancellationToken">Stops after the current batch of tracks; running again finishes the job.</param>
    public Task<ImportResult> ImportAsync(Stream input, string name = "export", CancellationToken cancellationToken = default)
    {
        if (!input.CanSeek)
        {
            throw new CatalogException(name, "an export must be read from a file, not a pipe");
        }

        return new Transfer(Reader).ImportAsync(input, name, cancellationToken);
    }

    /// <summary>Reads and verifies everything.</summary>
    /// <param name="repair">Also rebuilds damaged postings from the stored peaks, drops tracks whose peaks are lost, and deletes unused values.</param>
    /// <param name="cancellationToken">Stops the check.</param>
    public async Task<CheckResult> CheckAsync(bool repair = false, CancellationToken cancellationToken = default)
    {
        if (!repair)
        {
            return await Inspection.CheckAsync(Reader, cancellationToken).ConfigureAwait(false);
        }

        var change = new Repair();
        await CatalogWriter.WriteOneAsync(Reader, change, Workload.Bulk, cancellationToken).ConfigureAwait(false);
        return change.Result;
    }

    /// <summary>
    /// Adds to a catalogue of an earlier afp what makes searches start at once. It needs no audio, and others may use the catalogue
    /// meanwhile. Returns how many tracks that concerned.
    /// </summary>
    /// <param name="progress">Hears what share is done.</param>
    /// <param name="cancellationToken">Stops it; running it again finishes the job.</param>
    public Task<int> UpgradeAsync(IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        new Upgrade(Reader, progress, cancellationToken).RunAsync();

    /// <summary>Closes the file or the connection.</summary>
    public ValueTask DisposeAsync() => Reader.Store.DisposeAsync();

    /// <summary>For one job. It leaves nothing behind, however the process ends, and needs no disposing.</summary>
    internal static Catalog InMemory(string name) => new(new MemoryStore(name));

    internal async Task<IReadOnlyList<Track>> RemoveIfAsync(IEnumerable<string> ids, Func<TrackRecord, bool>? condition, CancellationToken cancellation)
    {
        var writer = new CatalogWriter(Reader, Workload.Edit, cancellation);
        var removed = new List<Track>();
        foreach (ulong[] batch in ids.Select(TrackIds.Parse).OfType<ulong>().Chunk(TracksPerCommit))
        {
            cancellation.ThrowIfCancellationRequested();
            var removal = new Removal(batch, condition);
            await writer.WriteAsync(removal).ConfigureAwait(false);
            removed.AddRange(removal.Removed);
        }

        await writer.FinishAsync().ConfigureAwait(false);
        return removed;
    }

    /// <summary>Returns what the edited tracks have become, by id.</summary>
    internal async Task<Dictionary<ulong, Track>> EditAsync(IEnumerable<RecordEdit> edits, CancellationToken cancellation)
    {
        Manifest manifest = await Reader.ReadManifestAsync(cancellation).ConfigureAwait(false);
        var writer = new CatalogWriter(Reader, Workload.Edit, cancellation);
        var edited = new Dictionary<ulong, Track>();
        foreach (RecordEdit[] batch in edits.Chunk(TracksPerCommit))
        {
            cancellation.ThrowIfCancellationRequested();
            var change = new Addition([], manifest.Settings) { Edits = batch };
            await writer.WriteAsync(change).ConfigureAwait(false);
            foreach (RecordEdit edit in batch.Where(edit => change.Outcome(edit.TrackId) is not null))
            {
                edited[edit.TrackId] = change.Outcome(edit.TrackId)!;
            }
        }

        return edited;
    }

    private static long CacheBytes() =>
        CacheSize.FromEnvironment(CacheVariable) ?? Math.Min((long)UsualCacheMegabytes << 20, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4);
}
