namespace Afp.Fingerprint;

/// <summary>Reads mono samples into a buffer, and returns fewer than asked for only at the end.</summary>
internal delegate int SampleReader(Span<float> samples);

/// <summary>The CQT of a stream of any length, block by block. It gives the same frames as <see cref="Cqt.Transform"/>.</summary>
internal sealed class CqtStream(Cqt cqt, SampleReader read)
{
    private readonly float[] _block = new float[cqt.BlockSamples];
    private int _filled = cqt.MarginSamples;
    private long _framesMade;
    private bool _ended;

    public long SamplesRead { get; private set; }

    /// <summary>Writes up to <see cref="Cqt.FramesPerBlock"/> frames, and returns how many: 0 at the end.</summary>
    public int ReadBlock(Span<float> magnitude)
    {
        int count = _ended ? 0 : read(_block.AsSpan(_filled));
        _ended = _filled + count < _block.Length;
        _block.AsSpan(_filled + count).Clear();
        SamplesRead += count;
        int frames = (int)Math.Min(cqt.FramesPerBlock, cqt.FrameCount(SamplesRead - (_framesMade * cqt.Settings.HopSamples)));
        if (frames <= 0)
        {
            return 0;
        }

        cqt.TransformBlock(_block, magnitude[..(frames * cqt.Settings.Bins)]);
        _framesMade += frames;
        _filled = 2 * cqt.MarginSamples;
        _block.AsSpan(_block.Length - _filled).CopyTo(_block);
        return frames;
    }
}
