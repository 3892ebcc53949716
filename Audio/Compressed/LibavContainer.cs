using Afp.Audio.Parts;
using Afp.Audio.Tags;
using static Afp.Audio.Compressed.Libav;

namespace Afp.Audio.Compressed;

/// <summary>An open container: its tags and the packets of its sound track.</summary>
internal sealed unsafe class LibavContainer : IDisposable
{
    private const int IoBufferBytes = 32768;
    private const int MostErrorsInARow = 50;

    private readonly NativeStream _input;
    private IoContext* _io;
    private FormatContext* _format;
    private Packet* _packet;
    private double? _firstFilmSeconds;

    public LibavContainer(Stream stream)
    {
        if (!FfmpegLibrary.IsAvailable)
        {
            throw new UnknownFormatException(FfmpegLibrary.Missing);
        }

        _input = new NativeStream(stream);
        _io = avio_alloc_context(av_malloc(IoBufferBytes), IoBufferBytes, _input.Handle, &OnRead, stream.CanSeek ? &OnSeek : null);
        _packet = av_packet_alloc();
        _format = avformat_alloc_context();
        _format->Io = _io;
        _ = av_opt_set(_format, "format_whitelist", Containers.Allowed);
        _ = av_opt_set(_format, "protocol_whitelist", "none");
        if (!stream.CanSeek)
        {
            // The default would hold back five seconds of a live stream.
            _ = av_opt_set(_format, "analyzeduration", "500000");
        }

        if (avformat_open_input(_format) < 0)
        {
            _format = null;
            Dispose();
            _input.ThrowIfFailed();
            throw new UnknownFormatException(Containers.NotAudio);
        }

        Format = _format->Format->Name;
    }

    /// <summary>FFmpeg's name for it.</summary>
    public string Format { get; }

    public MediaStream* SoundTrack { get; private set; }

    /// <summary>The one that <see cref="ReadPacket"/> read last.</summary>
    public Packet* Packet => _packet;

    public ReadOnlySpan<byte> PacketBytes => new(_packet->Data, _packet->Size);

    /// <summary>Where the packet lies in the input; negative if that is not known.</summary>
    public long PacketPosition => _packet->Position;

    /// <summary>Whether the packets ended in errors, and not with the input.</summary>
    public bool GaveUp { get; private set; }

    public TagSet Tags => FileTags.Of(Tag);

    public double StatedSeconds => Math.Max(0, _format->DurationMicroseconds / 1e6);

    /// <summary>Whether the sound track's codec has a lossy mode.</summary>
    public bool CanBeLossy => avcodec_descriptor_get(SoundTrack->Codec->Id) is var codec && codec is not null && (codec->Properties & LossyProperty) != 0;

    /// <summary>Ask after <see cref="FindSoundTrack"/>.</summary>
    public SoundTracks SoundTracks
    {
        get
        {
            MediaStream[] sounds = Array.FindAll(Streams, stream => stream.IsAudio);
            return new SoundTracks(sounds.Length, MayBeChannels: Containers.SplitsChannels(Format) && sounds.All(sound => sound.Codec->IsPcm));
        }
    }

    public bool HasFilm => Streams.Any(stream => stream.IsFilm);

    /// <summary>Where a player's clock starts, if another stream may start it before the sound track does. Ask after the first packet.</summary>
    public double? StartSeconds
    {
        get
        {
            IEnumerable<double?> starts = Streams.Where(stream => stream.IsFilm || stream.IsAudio).Select(stream => stream.Seconds(stream.Start));
            return starts.Count() > 1 ? starts.Append(_firstFilmSeconds).Min() : null;
        }
    }

    private MediaStream[] Streams => [.. Enumerable.Range(0, _format->StreamCount).Select(index => *_format->Streams[index])];

    public static InvalidDataException NoSuchSoundTrack(int number, int count) =>
        new($"there is no audio stream {number}; the file has {count}, numbered from 0");

    /// <summary>
    /// Chooses the one of that number, or else the one that a player would; with <paramref name="mustBeBuiltIn"/>, another
    /// if that one's codec is not.
    /// </summary>
    public void FindSoundTrack(int? number, bool mustBeBuiltIn = false)
    {
        _ = avformat_find_stream_info(_format);
        _input.ThrowIfFailed();
        int best = av_find_best_stream(_format, AudioType);
        MediaStream[] sounds = Array.FindAll(Streams, stream => stream.IsAudio);
        if (sounds.Length == 0)
        {
            throw new InvalidDataException("the file has no sound track");
        }

        if (number >= sounds.Length)
        {
            throw NoSuchSoundTrack(number.Value, sounds.Length);
        }

        MediaStream usual = sounds.MinBy(stream => (mustBeBuiltIn && !IsBuiltIn(stream), stream.Index != best));
        SoundTrack = _format->Streams[number is null ? usual.Index : sounds[number.Value].Index];
        foreach (MediaStream other in Streams.Where(stream => stream.Index != SoundTrack->Index))
        {
            _format->Streams[other.Index]->Discard = DiscardAll;
        }
    }

    /// <summary>Ogg keeps its tags on the stream, and other containers on the file. Some are UTF-8, and some as they were stored.</summary>
    public byte[]? Tag(string key)
    {
        DictionaryEntry* entry = av_dict_get(_format->Metadata, key);
        if (entry is null && SoundTrack is not null)
        {
            entry = av_dict_get(SoundTrack->Metadata, key);
        }

        return entry is null ? null : MemoryMarshal.CreateReadOnlySpanFromNullTerminated(entry->Value).ToArray();
    }

    /// <summary>Goes to a time on the sound track's clock, or before it. Only the next packets say how well that went.</summary>
    public void Seek(double seconds)
    {
        Rational timeBase = SoundTrack->TimeBase;
        _ = av_seek_frame(_format, SoundTrack->Index, (long)(seconds * timeBase.Denominator / timeBase.Numerator), SeekBackward);
        _input.ThrowIfFailed();
    }

    public bool ReadPacket()
    {
        for (int errors = 0; errors < MostErrorsInARow;)
        {
            av_packet_unref(_packet);
            int result = av_read_frame(_format, _packet);
            _input.ThrowIfFailed();
            if (result == EndOfFile)
            {
                return false;
            }

            if (result >= 0 && _packet->StreamIndex == SoundTrack->Index && _packet->Size > 0)
            {
                return true;
            }

            // Without a video decoder, FFmpeg cannot always tell when a film starts.
            if (result >= 0 && _format->Streams[_packet->StreamIndex]->IsFilm)
            {
                _firstFilmSeconds ??= _format->Streams[_packet->StreamIndex]->Seconds(_packet->Timestamp);
            }

            errors = result < 0 ? errors + 1 : 0;
        }

        GaveUp = true;
        return false;
    }

    /// <summary>In a transport stream, Opus needs a parser that the bundled FFmpeg lacks.</summary>
    public bool IsBuiltIn(MediaStream stream) => avcodec_find_decoder(stream.Codec->Id) is not null && (Format, stream.Codec->Name) is not ("mpegts", "opus");

    public void Dispose()
    {
        if (_io is null)
        {
            return;
        }

        avformat_close_input(_format);
        av_packet_free(_packet);
        av_free(_io->Buffer);
        avio_context_free(_io);
        _input.Dispose();
        _format = null;
        _packet = null;
        _io = null;
    }

    [UnmanagedCallersOnly]
    private static int OnRead(nint handle, byte* buffer, int size) => NativeStream.From(handle).Read(buffer, size) is > 0 and int count ? count : EndOfFile;

    [UnmanagedCallersOnly]
    private static long OnSeek(nint handle, long offset, int whence) => NativeStream.From(handle).Seek(offset, whence);
}
