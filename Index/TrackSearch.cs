using System.IO.Hashing;

namespace Afp.Storage;

/// <summary>Finds tracks by their text. The list of all tracks is read once for each state of the catalogue, so paging is cheap.</summary>
internal sealed class TrackSearch(CatalogReader reader)
{
    private Listing? _latest;

    public async Task<List<Track>> FindAsync(string? text, TagFilter? filter, CancellationToken cancellation)
    {
        List<Track> all = await reader.ReadAsync(snapshot => ListAsync(snapshot, cancellation), cancellation).ConfigureAwait(false);
        string[] words = text?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        if (words.Length == 0 && filter is null)
        {
            return all;
        }

        return all.FindAll(track => filter?.Matches(track) != false && Array.TrueForAll(words, word => Mentions(track, word)));
    }

    private static bool Mentions(Track track, string word)
    {
        bool HasWord(string? text) => text is not null && text.Contains(word, StringComparison.OrdinalIgnoreCase);
        return HasWord(track.Title) || HasWord(track.Artist) || HasWord(track.Path) || HasWord(track.Id)
            || track.Paths.Skip(1).Any(HasWord) || track.Tags.Values.Any(HasWord);
    }

    private async Task<List<Track>> ListAsync(Snapshot snapshot, CancellationToken cancellation)
    {
        // Every change makes a new snapshot.
        if (_latest is { } known && ReferenceEquals(known.Snapshot, snapshot))
        {
            return known.Tracks;
        }

        // A change touches few records, and parsing is most of the cost.
        Dictionary<ulong, Track> parsed = _latest?.ByHash ?? [];
        var byHash = new Dictionary<ulong, Track>(parsed.Count);
        foreach (TrackEntry entry in await reader.Store.ListTracksAsync(cancellation).ConfigureAwait(false))
        {
            ulong hash = XxHash3.HashToUInt64(entry.Value, (long)entry.Id);
            byHash[hash] = parsed.GetValueOrDefault(hash) ?? reader.ParseRecord(entry.Id, entry.Value).Track;
        }

        List<Track> tracks = [.. byHash.Values.Order(CatalogReader.ByPath)];
        _latest = new Listing(snapshot, tracks, byHash);
        return tracks;
    }

    private sealed record Listing(Snapshot Snapshot, List<Track> Tracks, Dictionary<ulong, Track> ByHash);
}
