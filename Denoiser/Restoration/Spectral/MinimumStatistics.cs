using MathNet.Numerics.Distributions;

namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>
/// Estimates steady noise from the recording itself: music comes and goes, so the lowest that a bin falls within some
/// seconds is the noise, once the bias of taking a minimum is undone (Martin, 2001).
/// </summary>
internal sealed class MinimumStatistics(StftShape shape, int channels) : INoiseEstimate
{
    private const double BlockSeconds = NoiseGaps.BlockSeconds;
    private const int Blocks = 70;
    private const int BlocksPerUpdate = 5;
    private const int SmoothingBins = 1;

    // A median across this band keeps held notes, which never fall, from being taken for noise.
    private const double MedianHalfWidthHz = 120;

    private readonly int _blockFrames = shape.Frames(BlockSeconds);
    private readonly Queue<Block> _blocks = new();
    private readonly NoiseGaps _gaps = new(shape);
    private readonly float[][] _sum = StftFrame.Planes(channels, shape.PaddedBins);
    private readonly float[][] _estimate = StftFrame.Planes(channels, shape.PaddedBins);
    private int _summed;
    private long _observedFrames;
    private long _presentFrame;
    private int _blocksSinceUpdate;
    private int _gapsAtUpdate;
    private bool _hasEstimate;

    public double LookAheadSeconds => Blocks * BlockSeconds / 2;

    public void Observe(StftFrame upcoming)
    {
        _gaps.Observe(upcoming);
        _observedFrames++;

        // Digital silence is an edit, not a pause in the noise.
        if (!upcoming.IsWhole || upcoming.Power.All(power => TensorPrimitives.Sum(power) == 0))
        {
            return;
        }

        for (int channel = 0; channel < channels; channel++)
        {
            TensorPrimitives.Add(_sum[channel], upcoming.Power[channel], _sum[channel]);
        }

        if (++_summed == _blockFrames)
        {
            float[][] block = _blocks.Count == Blocks ? _blocks.Dequeue().Power : StftFrame.Planes(channels, shape.PaddedBins);
            for (int channel = 0; channel < channels; channel++)
            {
                Smooth(_sum[channel], block[channel]);
                Array.Clear(_sum[channel]);
            }

            _blocks.Enqueue(new Block(block, _observedFrames - _blockFrames, _observedFrames - 1));
            (_summed, _blocksSinceUpdate) = (0, _blocksSinceUpdate + 1);
        }
    }

    public float[][] Next()
    {
        long frame = _presentFrame++;
        return frame % _blockFrames == 0 ? At(frame) : _estimate;
    }

    /// <summary>For a frame among those that were observed last.</summary>
    public float[][] At(long frame)
    {
        Predicate<long> isGap = _gaps.Around(frame);
        Block[] noisy = [.. _blocks.Where(block => !isGap(block.FirstFrame) && !isGap(block.LastFrame))];
        int gaps = _blocks.Count - noisy.Length;

        // Where the noise sets in, the estimate must follow at once.
        bool isDue = _blocksSinceUpdate >= BlocksPerUpdate || !_hasEstimate || gaps > _gapsAtUpdate;
        if (isDue && noisy.Length > 0)
        {
            (_blocksSinceUpdate, _gapsAtUpdate, _hasEstimate) = (0, gaps, true);
            for (int channel = 0; channel < channels; channel++)
            {
                Update(channel, noisy);
            }
        }

        return _estimate;
    }

    private void Smooth(float[] sum, float[] block)
    {
        for (int bin = 0; bin < shape.Bins; bin++)
        {
            int from = Math.Max(0, bin - SmoothingBins), to = Math.Min(shape.Bins - 1, bin + SmoothingBins);
            block[bin] = (sum[from] + sum[bin] + sum[to]) / (3 * _blockFrames);
        }
    }

    private void Update(int channel, Block[] blocks)
    {
        float[] lowest = [.. blocks[0].Power[channel]];
        foreach (Block block in blocks)
        {
            TensorPrimitives.Min(lowest, block.Power[channel], lowest);
        }

        int radius = Math.Max(2, (int)(MedianHalfWidthHz / shape.BinHz));
        float scale = (float)(1 / ExpectedMinimum(blocks.Length));
        var sorted = new List<float>();
        for (int bin = -radius; bin < shape.Bins; bin++)
        {
            if (bin + radius < shape.Bins)
            {
                int place = sorted.BinarySearch(lowest[bin + radius]);
                sorted.Insert(place < 0 ? ~place : place, lowest[bin + radius]);
            }

            if (bin > radius)
            {
                sorted.RemoveAt(sorted.BinarySearch(lowest[bin - radius - 1]));
            }

            _estimate[channel][Math.Max(0, bin)] = sorted[sorted.Count / 2] * scale;
        }
    }

    // A block's mean of Gaussian noise is gamma-distributed. Frames and bins overlap, so it holds fewer independent values than it sums.
    private double ExpectedMinimum(int blocks)
    {
        double independent = 2.3 * (0.6 + (_blockFrames / 2.35));
        return Gamma.InvCDF(independent, independent, 1 - Math.Pow(0.5, 1.0 / blocks));
    }

    private sealed record Block(float[][] Power, long FirstFrame, long LastFrame);
}
