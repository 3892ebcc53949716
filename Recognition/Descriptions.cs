namespace Afp.Recognition;

/// <summary>The records of the tracks that one search meets. Each is read once, and may be asked for before it is needed.</summary>
internal sealed class Descriptions(QueryEngine engine, CancellationToken cancellation)
{
    private readonly Dictionary<TrackRef, Task<Track>> _tracks = [];

    /// <summary>Starts the reading. A failure shows only to one who then asks for this track.</summary>
    public void ReadAhead(TrackRef track) => _ = OfAsync(track);

    /// <inheritdoc cref="QueryEngine.DescribeAsync"/>
    public Task<Track> OfAsync(TrackRef track) => _tracks.GetValueOrDefault(track) ?? (_tracks[track] = engine.DescribeAsync(track, cancellation));
}
