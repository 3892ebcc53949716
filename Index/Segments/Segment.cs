using Afp.Storage.Parts;
using Afp.Storage.Parts.Postings;
using Afp.Storage.Parts.Sketches;

namespace Afp.Storage.Segments;

/// <summary>Reads one segment: some tracks, and a part of each stored kind for them. It never changes.</summary>
internal sealed class Segment
{
    public const int BlobsPerRead = 4096;

    private readonly ICatalogStore _store;
    private readonly SegmentInfo _info;
    private readonly SegmentContents _contents;
    private readonly ConcurrentDictionary<string, Lazy<IPartBlobs>> _scanned = [];

    private Segment(ICatalogStore store, SegmentInfo info, SegmentContents contents, CacheBudget budget)
    {
        _store = store;
        _info = info;
        _contents = contents;
        Postings = new PostingPages(this, info, budget);
    }

    public TrackTable Table => _contents.Table;

    public PostingPages Postings { get; }

    public SketchLayout Sketches => field ??= new SketchLayout(Table);

    /// <summary>All of its blobs.</summary>
    public BlobKey[] Keys => BlobKey.Range(_info.Group, 0, _contents.Parts.Values.Sum(part => part.Count) + 1);

    /// <summary>Null if its table is lost.</summary>
    public static async Task<Segment?> OpenAsync(ICatalogStore store, SegmentInfo info, CacheBudget budget, CancellationToken cancellation)
    {
        byte[]?[] table = await store.ReadBlobsAsync([info.TableKey], cancellation).ConfigureAwait(false);
        return SegmentContents.Parse(table[0], info) is { } contents ? new Segment(store, info, contents, budget) : null;
    }

    /// <summary>False for a segment that was written before the kind existed.</summary>
    public bool Has(IStoredPartKind kind) => _contents.Parts.ContainsKey(kind.Name);

    /// <summary>Some of a part's blobs, counted from its first. Each still ends in its checksum.</summary>
    public async Task<byte[][]> ReadAsync(IStoredPartKind kind, IEnumerable<int> indexes, CancellationToken cancellation)
    {
        int first = _contents.Parts[kind.Name].First;
        BlobKey[] keys = [.. indexes.Select(index => new BlobKey(_info.Group, first + index))];
        byte[][]? blobs = await TryReadAsync(keys, cancellation).ConfigureAwait(false);
        return blobs ?? throw CatalogException.Damage(_store.Name, "a page of the index is lost");
    }

    /// <summary>Shows some of a part's blobs where they lie, for a part that every query may read all of.</summary>
    public async Task VisitAsync(IStoredPartKind kind, int[] indexes, PartVisitor visit, Reading reading, CancellationToken cancellation)
    {
        IPartBlobs blobs = reading == Reading.Once
            ? new StoredBlobs(_store, RunOf(kind.Name))
            : _scanned.GetOrAdd(kind.Name, name => new(() => IPartBlobs.For(_store, RunOf(name)))).Value;
        if (!await blobs.TryVisitAsync(indexes, visit, cancellation).ConfigureAwait(false))
        {
            throw CatalogException.Damage(_store.Name, "a page of the index is lost");
        }
    }

    /// <summary>Gives back its share of the caches, once it has been merged away.</summary>
    public void Retire()
    {
        Postings.Retire();
        foreach (string scanned in _scanned.Keys)
        {
            _store.DiskCache?.Forget(RunOf(scanned));
        }
    }

    /// <summary>Reads every blob of every part.</summary>
    public async Task<bool> IsWholeAsync(CancellationToken cancellation)
    {
        long postings = 0;
        foreach (BlobKey[] keys in Keys.Where(key => key != _info.TableKey).Chunk(BlobsPerRead))
        {
            cancellation.ThrowIfCancellationRequested();
            if (await TryReadAsync(keys, cancellation).ConfigureAwait(false) is not { } blobs)
            {
                return false;
            }

            postings += blobs.Where((_, place) => IsPage(keys[place])).Sum(page => (long)PageLayout.Count(page));
        }

        return postings == _info.Postings;
    }

    private BlobRun RunOf(string kindName) => new(_info, _contents.Parts[kindName]);

    private bool IsPage(BlobKey key) => key.Index < _info.PageCount;

    private async Task<byte[][]?> TryReadAsync(BlobKey[] keys, CancellationToken cancellation)
    {
        byte[]?[] blobs = await _store.ReadBlobsAsync(keys, cancellation).ConfigureAwait(false);
        foreach ((BlobKey key, byte[]? blob) in keys.Zip(blobs))
        {
            if (!Sealed.IsWhole(blob, _info.Salt + key.Index) || (IsPage(key) && !Postings.Layout.Fits(blob)))
            {
                return null;
            }
        }

        return blobs!;
    }
}
