using System.Runtime.InteropServices;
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

    public LibavContainer(Stream stream)
    {
        _input = new NativeStream(stream);
        _io = avio_alloc_context(av_malloc(IoBufferBytes), IoBufferBytes, 0, _input.Handle, &OnRead, null, stream.CanSeek ? &OnSeek : null);
        _format = avformat_alloc_context();
        _format->Io = _io;
        _ = av_opt_set(_format, "format_whitelist", Containers.Allowed, 0);
        _ = av_opt_set(_format, "protocol_whitelist", "none", 0);
        if (!stream.CanSeek)
        {
            // The default would hold back five seconds of a live stream.
            _ = av_opt_set(_format, "analyzeduration", "500000", 0);
        }

        if (avformat_open_input(ref _format, null, null, null) < 0)
        {
            Dispose();
            _input.ThrowIfFailed();
            throw new UnknownFormatException(Containers.NotAudio);
        }
    }

    public MediaStream* SoundTrack { get; private set; }

    public AudioTags Tags => AudioTags.Of(Tag("title"), Tag("artist") ?? Tag("album_artist"));

    public double StatedSeconds => Math.Max(0, _format->DurationMicroseconds / 1e6);

    public void FindSoundTrack()
    {
        _ = avformat_find_stream_info(_format, null);
        _input.ThrowIfFailed();
        int best = av_find_best_stream(_format, AudioType, -1, -1, null, 0);
        for (int i = 0; i < _format->StreamCount; i++)
        {
            MediaStream* stream = _format->Streams[i];
            if (i == best || (best < 0 && SoundTrack is null && stream->Codec->Type == AudioType))
            {
                SoundTrack = stream;
            }
            else
            {
                stream->Discard = DiscardAll;
            }
        }

        if (SoundTrack is null)
        {
            throw new InvalidDataException("the file has no sound track");
        }
    }

    public bool ReadPacket(Packet* packet)
    {
        for (int errors = 0; errors < MostErrorsInARow;)
        {
            av_packet_unref(packet);
            int result = av_read_frame(_format, packet);
            _input.ThrowIfFailed();
            if (result == EndOfFile)
            {
                break;
            }

            if (result >= 0 && packet->StreamIndex == SoundTrack->Index && packet->Size > 0)
            {
                return true;
            }

            errors = result < 0 ? errors + 1 : 0;
        }

        return false;
    }

    public void Dispose()
    {
        avformat_close_input(ref _format);
        if (_io is not null)
        {
            av_free(_io->Buffer);
            avio_context_free(ref _io);
        }

        _input.Dispose();
    }

    [UnmanagedCallersOnly]
    private static int OnRead(nint handle, byte* buffer, int size) => NativeStream.From(handle).Read(buffer, size) is > 0 and int count ? count : EndOfFile;

    [UnmanagedCallersOnly]
    private static long OnSeek(nint handle, long offset, int whence) => NativeStream.From(handle).Seek(offset, whence);

    // Ogg keeps its tags on the stream, and other containers on the file.
    private string? Tag(string key)
    {
        DictionaryEntry* entry = av_dict_get(_format->Metadata, key, null, 0);
        if (entry is null && SoundTrack is not null)
        {
            entry = av_dict_get(SoundTrack->Metadata, key, null, 0);
        }

        return entry is null ? null : Marshal.PtrToStringUTF8(entry->Value);
    }
}
