using Afp.Audio;
using Afp.Recognition;
using Afp.Storage;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.HttpResults;

namespace Afp.Server;

/// <summary>The routes under <c>/v1/tracks</c>.</summary>
internal sealed class TrackRoutes(Catalog catalog, Uploads uploads, ServerOptions options)
{
    private const int MostPerPage = 1000;

    // Every change makes a new snapshot, so a list is good for as long as its snapshot is the latest.
    private (Snapshot Of, List<TrackRecord> Tracks)[] _listed = [];

    public async Task<TrackPage> ListAsync(int offset = 0, int limit = 100, string? q = null)
    {
        if (offset < 0 || limit is < 1 or > MostPerPage)
        {
            throw new RequestRefusedException(StatusCodes.Status400BadRequest, $"offset must be 0 or more, and limit from 1 to {MostPerPage}");
        }

        List<TrackRecord> all = await catalog.Reader.ReadAsync(async snapshot => _listed is [var known] && ReferenceEquals(known.Of, snapshot)
            ? known.Tracks
            : (_listed = [(snapshot, await catalog.Reader.ListAsync().ConfigureAwait(false))])[0].Tracks).ConfigureAwait(false);
        string[] words = q?.Split(' ', StringSplitOptions.RemoveEmptyEntries) ?? [];
        List<TrackRecord> found = words.Length == 0 ? all : all.FindAll(record => words.All(word =>
            new[] { record.Track.Title, record.Track.Artist, record.Track.Path, record.Track.Id }.Any(text => text?.Contains(word, StringComparison.OrdinalIgnoreCase) == true)));
        return new([.. found.Skip(offset).Take(limit).Select(record => TrackBody.Of(record.Track))], found.Count, offset, limit);
    }

    public async Task<TrackBody> GetAsync(string id) => TrackBody.Of(await catalog.FindAsync(id).ConfigureAwait(false) ?? throw NoSuchTrack());

    public async Task<NoContent> DeleteAsync(string id) => await catalog.RemoveAsync(id).ConfigureAwait(false) ? TypedResults.NoContent() : throw NoSuchTrack();

    public Task<Results<Created<TrackBody>, Ok<TrackBody>>> PostAsync(HttpRequest request, string? name = null, string? title = null, string? artist = null) =>
        uploads.WithAsync<Results<Created<TrackBody>, Ok<TrackBody>>>(request, async (body, fileName) =>
        {
            AudioReader Open()
            {
                AudioReader reader = AudioReader.Open(body, "upload");
                reader.Longest = options.LongestTrack;
                return reader;
            }

            // The name is only a label. It is made relative, so that it can never stand for a file on this machine.
            AudioTags given = AudioTags.Of(title, artist);
            string label = AudioTags.Of((name ?? fileName)?.Split('/', '\\')[^1], null).Title ?? "untitled";
            StoredTrack stored = await new Ingester(catalog.Reader).IngestAsync(Open, $"upload/{label}",
                track => track with { Title = given.Title ?? track.Title, Artist = given.Artist ?? track.Artist }, request.HttpContext.RequestAborted).ConfigureAwait(false);
            return stored.IsNew ? TypedResults.Created($"/v1/tracks/{stored.Track.Id}", TrackBody.Of(stored.Track)) : TypedResults.Ok(TrackBody.Of(stored.Track));
        });

    private static RequestRefusedException NoSuchTrack() => new(StatusCodes.Status404NotFound, "the catalogue has no track with this id");
}
