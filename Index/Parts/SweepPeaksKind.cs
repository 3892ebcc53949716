using Afp.Fingerprint.Sweeping;

namespace Afp.Storage.Parts;

/// <summary>A track's strongest peaks, at two resolutions, for the indexes that scan the whole catalogue. They take 0.28 MB an hour.</summary>
internal sealed class SweepPeaksKind : ICachedPartKind<SweepPeaks>
{
    public static SweepPeaksKind Instance { get; } = new();

    public SweepPeaks Make(PeakStretch track, FingerprintSettings settings)
    {
        var builder = new SweepPeaks.Builder();
        foreach ((int index, byte[] chunk) in track.Chunks.Index())
        {
            int framesLeft = track.Span.Track.Frames - (index * PeakChunk.Frames);
            PeakChunk.DecodeForSweep(chunk, settings.Cqt.Bins, framesLeft, builder);
        }

        return builder.Finish();
    }
}
