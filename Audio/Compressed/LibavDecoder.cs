namespace Afp.Audio.Compressed;

/// <summary>
/// Any format that the bundled FFmpeg reads. Joined files and radio captures change rate or channels on the way;
/// every part is converted to the format of the first.
/// </summary>
internal sealed class LibavDecoder : IDecoder
{
    private readonly LibavContainer _container;
    private readonly LibavFrames? _frames;
    private IAudioSource _part;
    private bool _hasFrame;

    public LibavDecoder(Stream stream)
    {
        _container = new LibavContainer(stream);
        try
        {
            _container.FindSoundTrack();
            _frames = new LibavFrames(_container);
            _hasFrame = _frames.MoveNext() ? true : throw new UnknownFormatException("the file holds no audio that can be decoded");
            (SampleRate, Channels, Tags) = (_frames.SampleRate, _frames.Channels, _container.Tags);

            // Live streams state lengths that mean nothing.
            StatedSeconds = stream.CanSeek ? _container.StatedSeconds : 0;
            _part = new SteadyPart(this, _frames);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int SampleRate { get; }

    public int Channels { get; }

    public AudioTags Tags { get; }

    public double StatedSeconds { get; }

    public ulong? PacketHash => _frames?.PacketHash;

    public int Read(Span<float> samples)
    {
        int count;
        while ((count = _part.Read(samples)) == 0 && _hasFrame)
        {
            _part = new SteadyPart(this, _frames!).ToRate(SampleRate);
        }

        return count;
    }

    public void Dispose()
    {
        _frames?.Dispose();
        _container.Dispose();
    }

    /// <summary>The frames from the current one up to the next change of sample rate.</summary>
    private sealed class SteadyPart(LibavDecoder owner, LibavFrames frames) : BlockSource
    {
        private float[] _block = [];
        private bool _started;

        public override int SampleRate { get; } = frames.SampleRate;

        public override int Channels => owner.Channels;

        protected override ReadOnlyMemory<float> NextBlock()
        {
            owner._hasFrame = !_started || frames.MoveNext();
            _started = true;
            if (!owner._hasFrame || frames.SampleRate != SampleRate)
            {
                return default;
            }

            int count = frames.Length * Channels;
            _block = _block.Length < count ? new float[count] : _block;
            frames.CopyTo(_block.AsSpan(0, count), Channels);
            return _block.AsMemory(0, count);
        }
    }
}
