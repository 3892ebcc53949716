namespace Afp.Storage;

/// <summary>Finds tracks by their text. The list of all tracks is read once for each state of the catalogue, so paging is cheap.</summary>
internal sealed class TrackSearch(CatalogReader reader)
{
    private Listing? _latest;

    public async Task<List<Track>> FindAsync(string? text)
    {
        List<Track> all = await reader.ReadAsync(ListAsync).ConfigureAwait(false);
        string[] words = text?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        return words.Length == 0 ? all : all.FindAll(track => words.All(word => Mentions(track, word)));
    }

    private static bool Mentions(Track track, string word)
    {
        string?[] texts = [track.Title, track.Artist, track.Path, track.Id, .. track.Paths];
        return texts.Any(text => text is not null && text.Contains(word, StringComparison.OrdinalIgnoreCase));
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
