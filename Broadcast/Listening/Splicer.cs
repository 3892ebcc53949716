using System.Numerics.Tensors;
using Afp.Dsp;

namespace Afp.Broadcast.Listening;

/// <summary>After a quick reconnection, a server's opening burst repeats what was heard. This finds where the new sound begins, so that nothing counts twice.</summary>
internal sealed class Splicer(int sampleRate)
{
    private const float LeastCorrelation = 0.9f;

    // Arrival tells the time no better than this.
    private static readonly TimeSpan Leeway = TimeSpan.FromSeconds(3);

    // The last second is looked for, less the very end, which a broken connection may have spoiled.
    private readonly int _spoiledSamples = sampleRate / 4;
    private readonly float[] _tail = new float[sampleRate + (sampleRate / 4)];
    private DateTimeOffset? _tailEnd;

    public void Remember(ReadOnlySpan<float> samples, DateTimeOffset end)
    {
        int count = Math.Min(samples.Length, _tail.Length);
        _tail.AsSpan(count).CopyTo(_tail);
        samples[^count..].CopyTo(_tail.AsSpan(_tail.Length - count));
        _tailEnd = end;
    }

    /// <summary>Sound is dropped only if it is found again, never on the clock's word alone.</summary>
    public AirBlock WithoutRepeat(AirBlock first)
    {
        if (_tailEnd is not { } end || first.Time > end + Leeway || FindTail(first.Samples) is not { } repeated)
        {
            return first;
        }

        return first with { Samples = first.Samples[repeated..], Time = end };
    }

    /// <summary>Where in the samples the remembered ones end; null if they are not there.</summary>
    private int? FindTail(float[] samples)
    {
        float[] reversed = [.. _tail[..^_spoiledSamples].Reverse()];
        int places = samples.Length - _tail.Length + 1;
        if (places <= 0)
        {
            return null;
        }

        float[] products = Convolution.Of(samples, reversed, skip: reversed.Length - 1, places);
        double tailEnergy = TensorPrimitives.SumOfSquares<float>(reversed);
        double energy = TensorPrimitives.SumOfSquares<float>(samples.AsSpan(0, reversed.Length));
        (double Correlation, int? End) best = (LeastCorrelation, null);
        for (int place = 0; place < places; place++)
        {
            // The floor keeps rounding from making something of silence.
            double correlation = products[place] / (Math.Sqrt(tailEnergy * Math.Max(energy, tailEnergy / 4)) + 1e-9);
            best = correlation > best.Correlation ? (correlation, place + _tail.Length) : best;
            energy += Math.Pow(samples[place + reversed.Length], 2) - Math.Pow(samples[place], 2);
        }

        return best.End;
    }
}
