using Afp.Recognition.Matching;
using Afp.Storage;

namespace Afp.Recognition;

/// <summary>The part of a catalogue that a filter lets through. It is found anew whenever the catalogue changes.</summary>
internal sealed class Narrowing(CatalogReader catalog, TagFilter filter, Action<string>? notice)
{
    private readonly Lock _gate = new();
    private readonly SweepCache _sweepable = new(catalog.Store);
    private Snapshot? _snapshot;
    private Task<Members>? _members;

    /// <summary>The same matcher, for these tracks alone.</summary>
    public async Task<Matcher> NarrowAsync(Matcher whole)
    {
        Members members = await MembersAsync(whole.Snapshot).ConfigureAwait(false);
        double hours = members.Frames / whole.Cqt.FramesPerSecond() / 3600;
        return whole with { Filter = members.Contains, Hours = hours, Sweepable = threads => _sweepable.ReadAsync(whole.Snapshot, threads, members.Contains) };
    }

    // Threads that ask at once share one reading.
    private Task<Members> MembersAsync(Snapshot snapshot)
    {
        lock (_gate)
        {
            if (_members is null || !ReferenceEquals(snapshot, _snapshot) || _members.IsFaulted || _members.IsCanceled)
            {
                _members = ReadMembersAsync(isFirst: _members is null);
                _snapshot = snapshot;
            }

            return _members;
        }
    }

    private async Task<Members> ReadMembersAsync(bool isFirst)
    {
        IEnumerable<TrackRecord> records = await catalog.ReadRecordsAsync(filter).ConfigureAwait(false);
        List<TrackRef> tracks = [.. records.Select(record => record.Ref)];
        if (tracks.Count == 0 && isFirst)
        {
            notice?.Invoke($"no track has {filter}");
        }

        return new Members([.. tracks.Select(track => track.Id)], tracks.Sum(track => (long)track.Frames));
    }

    private sealed record Members(HashSet<ulong> Ids, long Frames)
    {
        public bool Contains(TrackRef track) => Ids.Contains(track.Id);
    }
}
