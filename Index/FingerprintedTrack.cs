namespace Afp.Storage;

/// <summary>A track that is ready to be stored: its description and its encoded peaks.</summary>
internal sealed record FingerprintedTrack(TrackRecord Record, byte[][] Chunks)
{
    public ulong Id => Record.Ref.Id;

    public static FingerprintedTrack Of(Track track, List<Peak> peaks, CqtSettings cqt)
    {
        // Resampling can put a peak just past the end.
        int frames = (int)Math.Ceiling(track.Duration.TotalSeconds * cqt.FramesPerSecond());
        return Of(track, peaks is [.., Peak last] ? Math.Max(frames, last.Frame + 1) : frames, peaks);
    }

    public static FingerprintedTrack Of(Track track, int frames, List<Peak> peaks)
    {
        var reference = new TrackRef(TrackIds.Parse(track.Id)!.Value, 0, frames);
        return new(new TrackRecord(reference, track), PeakChunk.Encode(CollectionsMarshal.AsSpan(peaks), reference.ChunkCount));
    }

    /// <summary>The same track, with its peaks in that group of blobs.</summary>
    public FingerprintedTrack InGroup(long group) => this with { Record = Record with { Ref = Record.Ref with { PeakGroup = group } } };

    public List<Peak> Peaks()
    {
        var peaks = new List<Peak>(Chunks.Sum(chunk => chunk.Length / 2));
        for (int index = 0; index < Chunks.Length; index++)
        {
            PeakChunk.Decode(Chunks[index], index, 0, int.MaxValue, peaks);
        }

        return peaks;
    }
}
