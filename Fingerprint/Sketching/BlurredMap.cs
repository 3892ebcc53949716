using System.Numerics.Tensors;

namespace Afp.Fingerprint.Sketching;

/// <summary>How a query's two maps are made one.</summary>
/// <param name="RawShare">The raw map's share; the learned one has the rest.</param>
/// <param name="HeldShare">How much is put back of the notes that last throughout, which were taken out of the learned map.</param>
internal readonly record struct Blend(float RawShare, float HeldShare = 0);

/// <summary>A query's two maps as one, summed twice over time, so that a triangle of any width takes three rows to read.</summary>
internal sealed class BlurredMap : IDisposable
{
    // The map is zero beyond its ends. This is room for the widest triangle there.
    private const int MarginFrames = 256;

    private readonly Spectrogram _sums;

    /// <summary>The two may be the same map.</summary>
    public BlurredMap(ScoreMap raw, ScoreMap learned, Blend blend)
    {
        Frames = raw.Frames;
        _sums = new Spectrogram(Frames + (2 * MarginFrames), raw.Bins);
        _sums.Values.Clear();
        using Spectrogram rawFrames = raw.ByFrames(0, Frames);
        using Spectrogram learnedFrames = learned.ByFrames(0, Frames);
        int cells = Frames * Bins;
        TensorPrimitives.Lerp(learnedFrames.Values[..cells], rawFrames.Values[..cells], blend.RawShare, _sums.Values[((MarginFrames + 1) * Bins)..]);
        AddHeld(learned, blend.HeldShare);
        Accumulate();
        Accumulate();
    }

    public int Frames { get; }

    public int Bins => _sums.Bins;

    /// <summary>Rows of each bin's sum under a triangle, which reaches so far to either side. Their centres lie a step apart.</summary>
    public Spectrogram Sample(int rows, double firstFrame, double stepFrames, int reachFrames)
    {
        var samples = new Spectrogram(rows, Bins);
        samples.Values.Clear();
        for (int row = 0; row < rows; row++)
        {
            int frame = (int)Math.Round(firstFrame + (row * stepFrames));
            if (frame > -reachFrames && frame < Frames + reachFrames)
            {
                int centre = MarginFrames + frame;
                TensorPrimitives.Add(_sums.Row(centre - reachFrames), _sums.Row(centre + reachFrames), samples.Row(row));
                TensorPrimitives.MultiplyAdd(_sums.Row(centre), -2, samples.Row(row), samples.Row(row));
            }
        }

        return samples;
    }

    public void Dispose() => _sums.Dispose();

    private void AddHeld(ScoreMap learned, float share)
    {
        if (share == 0)
        {
            return;
        }

        Span<float> held = stackalloc float[Bins];
        learned.RecallHeld(held);
        for (int frame = MarginFrames + 1; frame <= MarginFrames + Frames; frame++)
        {
            TensorPrimitives.MultiplyAdd(held, share, _sums.Row(frame), _sums.Row(frame));
        }
    }

    private void Accumulate()
    {
        for (int frame = MarginFrames + 1; frame < _sums.Frames; frame++)
        {
            TensorPrimitives.Add(_sums.Row(frame), _sums.Row(frame - 1), _sums.Row(frame));
        }
    }
}
