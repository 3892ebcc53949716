namespace Afp.Storage;

/// <summary>Finds tracks by their text. The list of all tracks is read once for each state of the catalogue, so paging is cheap.</summary>
internal sealed class TrackSearch(CatalogReader reader)
{
    private Listing? _latest;

    public async Task<List<Track>> FindAsync(string? text, TagFilter? filter)
    {
        List<Track> all = await reader.ReadAsync(ListAsync).ConfigureAwait(false);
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
        return HasWord(track.Title) || HasWord(track.Artist) || HasWord(track.Path) || HasWord(track.Id) || track.Paths.Skip(1).Any(HasWord) || track.Tags.Values.Any(HasWord);
    }

    private async Task<List<Track>> ListAsync(Snapshot snapshot)
    {
        // Every change makes a new snapshot.
        if (_latest is { } known && ReferenceEquals(known.Snapshot, snapshot))
        {
            return known.Tracks;
        }

        List<TrackRecord> records = await reader.ListAsync().ConfigureAwait(false);
        List<Track> tracks = records.ConvertAll(record => record.Track);
        _latest = new Listing(snapshot, tracks);
        return tracks;
    }

    private sealed record Listing(Snapshot Snapshot, List<Track> Tracks);
}
