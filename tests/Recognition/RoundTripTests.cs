using Afp.Audio;
using Afp.Recognition;
using Afp.Storage.Stores;

namespace Afp.Tests.RecognitionTests;

public class RoundTripTests : WithCatalog
{
    [Fact]
    public async Task An_easy_query_takes_three_round_trips_though_none_of_its_pages_or_peaks_is_cached()
    {
        for (int number = 1; number <= 3; number++)
        {
            await IngestAsync($"{number}", Music.Track(number));
        }

        var store = new DistantStore(new SqliteStore(Catalog.Location));
        await using var distant = new Catalog(store);
        using var recognizer = new Recognizer(distant);
        var identifier = new Identifier(recognizer.Engine, Request.Of(new RecognizerOptions()));

        // On the pool, where each answer is acted on before the call that gave it returns.
        (var snapshot, _) = await Task.Run(() => store.CountTrips(recognizer.Engine.ReadSnapshotAsync(default)));
        (var matches, int trips) = await Task.Run(() => store.CountTrips(identifier.IdentifyAsync(new MemorySource(Music.Track(2).Cut(7, 10), Music.Rate), null, default)));

        Assert.True(snapshot.Segments.Count > 1);
        Library.AssertIs(matches, "2", 7);
        Assert.Equal(3, trips);
    }

    /// <summary>Holds back its answers, and gives all that are due together.</summary>
    private sealed class DistantStore(ICatalogStore inner) : WrappedStore(inner)
    {
        private List<Action> _due = [];

        public (T Result, int Trips) CountTrips<T>(Task<T> work)
        {
            int trips = 0;
            for (; _due.Count > 0; trips++)
            {
                Interlocked.Exchange(ref _due, []).ForEach(answer => answer());
            }

            Assert.True(work.IsCompleted);
            return (work.Result, trips);
        }

        public override Task<byte[]> ReadManifestAsync(CancellationToken cancellation) => Later(Inner.ReadManifestAsync(cancellation));

        public override Task<byte[][]> ReadTracksAsync(IReadOnlyList<ulong> ids, CancellationToken cancellation) => Later(Inner.ReadTracksAsync(ids, cancellation));

        public override Task<byte[][]> ReadBlobsAsync(BlobKey[] keys, CancellationToken cancellation) => Later(Inner.ReadBlobsAsync(keys, cancellation));

        private Task<T> Later<T>(Task<T> read)
        {
            var answer = new TaskCompletionSource<T>();
            _due.Add(() => answer.SetResult(read.Result));
            return answer.Task;
        }
    }
}
