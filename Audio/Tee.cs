namespace Afp.Audio;

/// <summary>Lets two readers take the same samples at their own pace. What one has read and the other has not is held in memory.</summary>
internal sealed class Tee : BlockSource
{
    private const int BlockFrames = 4096;

    private readonly IAudioSource _source;
    private readonly Queue<ReadOnlyMemory<float>> _own;
    private readonly Queue<ReadOnlyMemory<float>> _other;

    private Tee(IAudioSource source, Queue<ReadOnlyMemory<float>> own, Queue<ReadOnlyMemory<float>> other) => (_source, _own, _other) = (source, own, other);

    public override int SampleRate => _source.SampleRate;

    public override int Channels => _source.Channels;

    public static (IAudioSource First, IAudioSource Second) Split(IAudioSource source)
    {
        Queue<ReadOnlyMemory<float>> first = new(), second = new();
        return (new Tee(source, first, second), new Tee(source, second, first));
    }

    protected override ReadOnlyMemory<float> NextBlock()
    {
        if (!_own.TryDequeue(out ReadOnlyMemory<float> block))
        {
            float[] samples = new float[BlockFrames * Channels];
            _other.Enqueue(block = samples.AsMemory(0, _source.Fill(samples)));
        }

        return block;
    }
}
