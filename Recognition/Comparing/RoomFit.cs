using System.Numerics.Tensors;

namespace Afp.Recognition.Comparing;

/// <summary>
/// Straightens a line that was traced through a room, where each block fits best on another reflection. Summed at the true
/// drift, the blocks' correlations give the room's response, and its first strong peak is the direct sound.
/// </summary>
internal static class RoomFit
{
    private const int MostBlocks = 200;
    private const int LeastBlocks = 8;

    // How far the traced line may lie from the direct sound, and by how much it may be tilted at its ends. In samples.
    private const int Reach = 1200;
    private const int GreatestTilt = 400;
    private const double TiltStep = 0.5;

    private const float DirectShare = 0.7f;

    public static Alignment Straighten(Alignment line, List<BlockFit> hits, Correlator correlator)
    {
        if (hits.Count < LeastBlocks)
        {
            return line;
        }

        double centre = (hits[0].Second + hits[^1].Second) / 2;
        double halfLength = hits[^1].Second - centre;
        int stride = (hits.Count + MostBlocks - 1) / MostBlocks;
        Block[] blocks =
        [
            .. hits.Where((_, index) => index % stride == 0)
                .Select(hit => new Block((hit.Second - centre) / halfLength, correlator.Curve(hit.Second, line, Reach + GreatestTilt))),
        ];

        int steps = (int)(GreatestTilt / TiltStep);
        double tilt = Enumerable.Range(-steps, (2 * steps) + 1).Select(step => step * TiltStep).MaxBy(Sharpness);
        float[] response = Sum(blocks, tilt);
        TensorPrimitives.Multiply(response, Math.Sign(TensorPrimitives.MaxMagnitude<float>(response)), response);
        int delay = FirstStrongPeak(response) - Reach;

        // Within a sample, the line through the blocks is the finer.
        bool isRight = Math.Abs(tilt) <= 1 && Math.Abs(delay) <= 1;
        return isRight ? line : line.From(delay).AtTempo(line.Tempo * (1 + (tilt / halfLength)), centre);

        double Sharpness(double trial) => TensorPrimitives.SumOfSquares<float>(Sum(blocks, trial));
    }

    private static float[] Sum(Block[] blocks, double tilt)
    {
        float[] sum = new float[(2 * Reach) + 1];
        foreach ((double place, float[] curve) in blocks)
        {
            TensorPrimitives.Add(sum, curve.AsSpan(GreatestTilt + (int)Math.Round(tilt * place), sum.Length), sum);
        }

        return sum;
    }

    // Either recording may be the one in the room, so the response may run backwards. Its tail shows which way.
    private static int FirstStrongPeak(float[] response)
    {
        int highest = TensorPrimitives.IndexOfMax<float>(response);
        bool IsStrong(float height) => height >= DirectShare * response[highest];
        bool tailFollows = Floor(response[(highest + 1)..]) > Floor(response[..highest]);
        int peak = tailFollows ? Array.FindIndex(response, IsStrong) : Array.FindLastIndex(response, IsStrong);
        int step = tailFollows ? 1 : -1;
        while (peak != highest && response[peak + step] > response[peak])
        {
            peak += step;
        }

        return peak;
    }

    private static float Floor(float[] heights) => heights.Select(Math.Abs).Order().ElementAtOrDefault(heights.Length / 4);

    /// <summary>A block's correlation, and where the block lies, from −1 at the first to 1 at the last.</summary>
    private sealed record Block(double Place, float[] Curve);
}
