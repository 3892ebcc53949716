using System.Numerics.Tensors;

namespace Afp.Fingerprint.Sweeping;

/// <summary>A query's two maps as one, summed twice over time, so that a triangle of any width takes three rows to read.</summary>
internal sealed class BlurredMap : IDisposable
{
    // With this much of the raw map, more true places are found than by the learned one alone.
    private const float RawShare = 0.4f;

    // The map is zero beyond its ends. This is room for a whole triangle there, at half speed.
    private const int MarginFrames = 4 * CoarsePeaks.ColumnFrames;

    private readonly Spectrogram _sums;

    /// <summary>The two may be the same map.</summary>
    public BlurredMap(ScoreMap raw, ScoreMap learned)
    {
        Frames = raw.Frames;
        _sums = new Spectrogram(Frames + (2 * MarginFrames), raw.Bins);
        _sums.Values.Clear();
        for (int bin = 0; bin < Bins; bin++)
        {
            ReadOnlySpan<float> rawRow = raw.Values.Slice(raw.IndexOf(0, bin), Frames);
            ReadOnlySpan<float> learnedRow = learned.Values.Slice(learned.IndexOf(0, bin), Frames);
            for (int frame = 0; frame < Frames; frame++)
            {
                _sums[MarginFrames + frame + 1, bin] = float.Lerp(learnedRow[frame], rawRow[frame], RawShare);
            }
        }

        Accumulate();
        Accumulate();
    }

    public int Frames { get; }

    public int Bins => _sums.Bins;

    /// <summary>Writes each bin's sum under a triangle about a frame, which falls by one a frame from a height of <paramref name="reachFrames"/>.</summary>
    public void Read(int centreFrame, int reachFrames, Span<float> bins)
    {
        if (centreFrame <= -reachFrames || centreFrame >= Frames + reachFrames)
        {
            bins.Clear();
            return;
        }

        int centre = MarginFrames + centreFrame;
        TensorPrimitives.Add(_sums.Row(centre - reachFrames), _sums.Row(centre + reachFrames), bins);
        TensorPrimitives.MultiplyAdd(_sums.Row(centre), -2, bins, bins);
    }

    public void Dispose() => _sums.Dispose();

    private void Accumulate()
    {
        for (int frame = MarginFrames + 1; frame < _sums.Frames; frame++)
        {
            TensorPrimitives.Add(_sums.Row(frame), _sums.Row(frame - 1), _sums.Row(frame));
        }
    }
}
