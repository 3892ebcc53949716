namespace Afp.Fingerprint;

/// <summary>Remembers where the peaks of up to 16 tracks lie on a query, to tell whether another track is a copy of one of them.</summary>
internal sealed class Footprints(int frames, int bins)
{
    private const int MostTracks = 16;

    // Two places are copies if this share of one's peaks lies within a few frames of the other's. Unrelated music shares a tenth.
    private const double CopyShare = 0.33;
    private const int CopyFrames = 2;

    // A bit for each track that has a peak near the cell.
    private readonly ushort[] _cells = new ushort[frames * bins];
    private int _count;

    public void Add(List<Peak> peaks, Alignment alignment)
    {
        ushort bit = checked((ushort)(1 << _count++));
        foreach ((int frame, int bin, _) in peaks.OnQuery(alignment, frames, bins))
        {
            for (int near = Math.Max(0, frame - CopyFrames); near <= Math.Min(frames - 1, frame + CopyFrames); near++)
            {
                _cells[(bin * frames) + near] |= bit;
            }
        }
    }

    /// <summary>Whether any one remembered track has many of these peaks too.</summary>
    public bool HasCopyOf(List<Peak> peaks, Alignment alignment)
    {
        int[] shared = new int[MostTracks];
        int total = 0;
        foreach ((int frame, int bin, _) in peaks.OnQuery(alignment, frames, bins))
        {
            total++;
            for (int tracks = _cells[(bin * frames) + frame]; tracks != 0; tracks &= tracks - 1)
            {
                shared[BitOperations.TrailingZeroCount(tracks)]++;
            }
        }

        return shared.Max() >= CopyShare * Math.Max(total, 1);
    }
}
