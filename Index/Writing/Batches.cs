namespace Afp.Storage.Writing;

/// <summary>How many tracks are committed or read together: enough to make that cheap, few enough to keep memory flat.</summary>
internal static class Batches
{
    private const int MostTracks = 500;
    private const int MostFrames = 1 << 20;

    public static bool IsFull(int tracks, long frames) => tracks >= MostTracks || frames >= MostFrames;

    public static IEnumerable<List<T>> Of<T>(IEnumerable<T> tracks, Func<T, TrackRef> reference)
    {
        var batch = new List<T>();
        long frames = 0;
        foreach (T track in tracks)
        {
            batch.Add(track);
            frames += reference(track).Frames;
            if (IsFull(batch.Count, frames))
            {
                yield return batch;
                batch = [];
                frames = 0;
            }
        }

        if (batch.Count > 0)
        {
            yield return batch;
        }
    }
}
