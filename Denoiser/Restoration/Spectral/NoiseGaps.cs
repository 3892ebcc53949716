namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>
/// Finds the stretches of a recording that lack its noise, such as a silent lead-in, a fade or a muted passage. They must
/// not pass for pauses in the music. In a pause, the bands that hold only steady noise stay as they are; in a gap they fall.
/// </summary>
internal sealed class NoiseGaps(StftShape shape)
{
    public const double BlockSeconds = 0.2;

    /// <summary>How far beyond a frame must have been observed, for the noise that begins there to be known.</summary>
    public const double SteadySeconds = (SteadyBlocks + 1) * BlockSeconds;

    private const int KeptBlocks = 80;
    private const int Bands = 16;
    private const double BandWidening = 1.5;

    // A band holds only noise if, for some two seconds, it seldom rises further than this above its lowest. Music is never so still.
    private const int SteadyBlocks = 10;
    private const float SteadyDb = 2;
    private const int LeastSteadyBands = 2;

    private const float GapDb = 1.5f;

    // Sixteen-bit dither is a gap in any noise that can be heard, steady or not.
    private const float DitherDb = -85;
    private const float AudibleDb = -60;

    private readonly int _blockFrames = shape.Frames(BlockSeconds);
    private readonly float[] _sum = new float[shape.PaddedBins];
    private readonly List<float[]> _levelsDb = [];
    private long _frames;
    private long _firstBlock;

    public void Observe(StftFrame upcoming)
    {
        foreach (float[] power in upcoming.Power)
        {
            TensorPrimitives.Add(_sum, power, _sum);
        }

        if (++_frames % _blockFrames != 0)
        {
            return;
        }

        TensorPrimitives.Divide(_sum, _blockFrames * upcoming.Power.Length, _sum);
        _levelsDb.Add([.. Enumerable.Range(0, Bands).Select(LevelDb)]);
        Array.Clear(_sum);
        if (_levelsDb.Count > KeptBlocks)
        {
            _levelsDb.RemoveAt(0);
            _firstBlock++;
        }
    }

    /// <summary>Says of any recent frame, by its number, whether it lacks the noise that is heard at <paramref name="frame"/>.</summary>
    public Predicate<long> Around(long frame)
    {
        int present = (int)Math.Min((frame / _blockFrames) - _firstBlock, _levelsDb.Count - 1);
        if (present < 0)
        {
            return _ => false;
        }

        float?[] before = SteadyLevelsDb(present - SteadyBlocks + 1);
        float?[] after = SteadyLevelsDb(present);
        bool isAudible = _levelsDb[present].Max() > AudibleDb;
        bool[] areGaps = [.. _levelsDb.Select(block => LiesUnder(block, before) || LiesUnder(block, after) || (isAudible && block.Max() < DitherDb))];
        long firstBlock = _firstBlock;
        bool IsInGap(long other) => areGaps.ElementAtOrDefault((int)Math.Clamp((other / _blockFrames) - firstBlock, -1, KeptBlocks));

        // The block beside a gap may hold a little of it.
        return other => IsInGap(other - _blockFrames) || IsInGap(other) || IsInGap(other + _blockFrames);
    }

    private static bool LiesUnder(float[] blockDb, float?[] steadyDb)
    {
        int steady = 0;
        int fallen = 0;
        for (int band = 0; band < Bands; band++)
        {
            steady += steadyDb[band] is null ? 0 : 1;
            fallen += blockDb[band] < steadyDb[band] - GapDb ? 1 : 0;
        }

        return steady >= LeastSteadyBands && 2 * fallen > steady;
    }

    // The median passes over held notes. The bands widen upwards, so that each is wide enough to be steady and low noise has some too.
    private float LevelDb(int band)
    {
        int EdgeOf(int index) => (int)(shape.Bins * Math.Pow((double)index / Bands, BandWidening));

        Span<float> bins = _sum.AsSpan(EdgeOf(band)..Math.Max(EdgeOf(band) + 1, EdgeOf(band + 1)));
        bins.Sort();
        return 10 * MathF.Log10(bins[bins.Length / 2] + 1e-20f);
    }

    /// <summary>Each band's lowest level in the blocks from <paramref name="first"/> on; null for a band that is not steady there.</summary>
    private float?[] SteadyLevelsDb(int first)
    {
        float?[] levelsDb = new float?[Bands];
        if (first < 0 || first + SteadyBlocks > _levelsDb.Count)
        {
            return levelsDb;
        }

        Span<float> sorted = stackalloc float[SteadyBlocks];
        for (int band = 0; band < Bands; band++)
        {
            for (int block = 0; block < SteadyBlocks; block++)
            {
                sorted[block] = _levelsDb[first + block][band];
            }

            sorted.Sort();
            levelsDb[band] = sorted[SteadyBlocks * 2 / 3] - sorted[0] < SteadyDb ? sorted[0] : null;
        }

        return levelsDb;
    }
}
