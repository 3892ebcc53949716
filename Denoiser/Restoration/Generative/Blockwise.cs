namespace Afp.Denoiser.Restoration.Generative;

/// <summary>A stretch of one channel.</summary>
/// <param name="Samples">They are as many as the plan asks for, unless the recording ends first.</param>
/// <param name="SampleRate">The recording's own.</param>
/// <param name="StartSeconds">Where it lies in the recording.</param>
/// <param name="Random">The same for all channels, so that what they share stays alike.</param>
internal sealed record Block(float[] Samples, int SampleRate, double StartSeconds, Random Random)
{
    public float[] At(int sampleRate) => Resampler.Convert(Samples, SampleRate, sampleRate);

    /// <summary>Samples of another rate, brought to this block's rate and length.</summary>
    public float[] From(float[] samples, int sampleRate)
    {
        float[] converted = Resampler.Convert(samples, sampleRate, SampleRate);
        Array.Resize(ref converted, Samples.Length);
        return converted;
    }
}

/// <summary>How one recording is cut, and what is done to each block. <paramref name="Mend"/> is called from many threads, and keeps the length.</summary>
internal sealed record BlockPlan(double Seconds, double OverlapSeconds, Func<Block, float[]> Mend);

/// <summary>Mends a recording in overlapping blocks, and fades from each into the next. The result does not depend on the number of threads.</summary>
internal sealed class Blockwise(IAudioSource source, BlockPlan plan, long seed, int threads) : BlockSource
{
    private readonly int _frames = (int)(plan.Seconds * source.SampleRate);
    private readonly int _overlapFrames = (int)(plan.OverlapSeconds * source.SampleRate);
    private readonly Random _seeds = new(seed.GetHashCode());
    private readonly Queue<Task<float[]>[]> _begun = new();
    private float[] _heardTail = [];
    private float[][] _mendedTails = [];
    private long _framesRead;

    public override int SampleRate => source.SampleRate;

    public override int Channels => source.Channels;

    protected override ReadOnlyMemory<float> NextBlock()
    {
        // One more than is in work, since only the next block tells whether this one is the last.
        while (_begun.Count <= Math.Max(1, threads / Channels) && Begin() is { } next)
        {
            _begun.Enqueue(next);
        }

        if (!_begun.TryDequeue(out Task<float[]>[]? mending))
        {
            return default;
        }

        float[][] mended = Task.WhenAll(mending).GetAwaiter().GetResult();
        for (int channel = 0; channel < _mendedTails.Length; channel++)
        {
            FadeFrom(_mendedTails[channel], mended[channel]);
        }

        int finished = mended[0].Length - (_begun.Count > 0 ? _overlapFrames : 0);
        _mendedTails = Array.ConvertAll(mended, plane => plane[finished..]);
        float[] interleaved = new float[finished * Channels];
        for (int channel = 0; channel < Channels; channel++)
        {
            Interleaving.Insert(mended[channel].AsSpan(0, finished), channel, Channels, interleaved);
        }

        return interleaved;
    }

    private static void FadeFrom(float[] tail, float[] next)
    {
        Span<float> head = next.AsSpan(0, tail.Length);
        TensorPrimitives.Lerp(tail, head, Hann.Shared(2 * tail.Length)[..tail.Length], head);
    }

    private Task<float[]>[]? Begin()
    {
        float[] heard = new float[_frames * Channels];
        _heardTail.CopyTo(heard, 0);
        int fresh = source.Fill(heard.AsSpan(_heardTail.Length));
        if (fresh == 0)
        {
            return null;
        }

        int frames = (_heardTail.Length + fresh) / Channels;
        _heardTail = heard[^(_overlapFrames * Channels)..];
        _framesRead += fresh / Channels;
        double startSeconds = (double)(_framesRead - frames) / SampleRate;
        int blockSeed = _seeds.Next();
        float[] Mend(int channel)
        {
            float[] plane = new float[frames];
            Interleaving.Extract(heard, channel, Channels, plane);
            return plan.Mend(new Block(plane, SampleRate, startSeconds, new Random(blockSeed)));
        }

        return [.. Enumerable.Range(0, Channels).Select(channel => threads > 1 ? Task.Run(() => Mend(channel)) : Task.FromResult(Mend(channel)))];
    }
}
