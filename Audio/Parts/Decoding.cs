namespace Afp.Audio.Parts;

/// <summary>One of an input's audio streams, as it is being decoded.</summary>
internal sealed class Decoding : IDisposable
{
    public const string NoSamples = "the file holds no samples";

    private readonly IEnumerator<SoundFrame> _frames;

    private Decoding(IEnumerable<SoundFrame> frames, PartReader? parts)
    {
        Parts = parts;
        _frames = Bitstream.Unwrap(frames).GetEnumerator();
        try
        {
            Samples = _frames.MoveNext() ? new SteadyFormat(_frames) : throw new InvalidDataException(NoSamples);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public SteadyFormat Samples { get; }

    /// <summary>Null for bare samples.</summary>
    public PartReader? Parts { get; }

    public Bitstream Bitstream { get; } = new();

    /// <inheritdoc cref="PartReader"/>
    public static Decoding Of(ReadOnlyStream input, string? path, FilePart wanted, PacketHash? hash)
    {
        var parts = new PartReader(input, path, wanted, hash);
        return new Decoding(parts.Frames(), parts);
    }

    public static Decoding OfBare(PcmDecoder samples, FilePart wanted)
    {
        var cut = new FrameCut(wanted.Start, wanted.End);
        return new Decoding(cut.Apply(samples.FramesFrom(cut)), parts: null);
    }

    public void Dispose()
    {
        _frames.Dispose();
        Parts?.Dispose();
    }
}
