using System.Runtime.InteropServices;

namespace Afp.Audio.Compressed;

/// <summary>The parts of the bundled FFmpeg 8.0 that afp calls. The field offsets hold for 64-bit processes.</summary>
internal static unsafe partial class Libav
{
    public const string Library = "soundflow-ffmpeg";
    public const int EndOfFile = -0x20464F45;
    public const int AudioType = 1;
    public const int DiscardAll = 48;
    public const int SeekForSize = 0x10000;
    public const int LosslessProperty = 4;
    public const int LossyProperty = 2;
    private const int LogQuiet = -8;

    private static readonly Lazy<bool> Exported = new(() =>
    {
        bool found = Environment.Is64BitProcess
            && NativeLibrary.TryLoad(Library, typeof(Libav).Assembly, null, out nint handle)
            && NativeLibrary.TryGetExport(handle, nameof(av_read_frame), out _);
        if (found)
        {
            av_log_set_level(LogQuiet);
            av_log_set_callback(0);
        }

        return found;
    });

    /// <summary>False on Windows, whose build of the library exports only <see cref="SoundFlowCodec"/>.</summary>
    public static bool IsAvailable => Exported.Value;

    [LibraryImport(Library)]
    public static partial void* av_malloc(nuint size);

    [LibraryImport(Library)]
    public static partial void av_free(void* memory);

    [LibraryImport(Library)]
    public static partial IoContext* avio_alloc_context(void* buffer, int size, int writable, nint opaque,
        delegate* unmanaged<nint, byte*, int, int> read, void* write, delegate* unmanaged<nint, long, int, long> seek);

    [LibraryImport(Library)]
    public static partial void avio_context_free(ref IoContext* io);

    [LibraryImport(Library)]
    public static partial FormatContext* avformat_alloc_context();

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int av_opt_set(void* target, string name, string value, int flags);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int av_opt_set_q(void* target, string name, Rational value, int flags);

    [LibraryImport(Library)]
    public static partial int avformat_open_input(ref FormatContext* format, byte* url, void* inputFormat, void* options);

    [LibraryImport(Library)]
    public static partial int avformat_find_stream_info(FormatContext* format, void* options);

    [LibraryImport(Library)]
    public static partial int av_find_best_stream(FormatContext* format, int type, int wanted, int related, void** decoder, int flags);

    [LibraryImport(Library)]
    public static partial int av_read_frame(FormatContext* format, Packet* packet);

    [LibraryImport(Library)]
    public static partial void avformat_close_input(ref FormatContext* format);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial DictionaryEntry* av_dict_get(void* dictionary, string key, void* previous, int flags);

    [LibraryImport(Library)]
    public static partial CodecDescriptor* avcodec_descriptor_get(int codecId);

    [LibraryImport(Library)]
    public static partial void* avcodec_find_decoder(int codecId);

    [LibraryImport(Library)]
    public static partial void* avcodec_alloc_context3(void* codec);

    [LibraryImport(Library)]
    public static partial int avcodec_parameters_to_context(void* context, CodecParameters* parameters);

    [LibraryImport(Library)]
    public static partial int avcodec_open2(void* context, void* codec, void* options);

    [LibraryImport(Library)]
    public static partial int avcodec_send_packet(void* context, Packet* packet);

    [LibraryImport(Library)]
    public static partial int avcodec_receive_frame(void* context, Frame* frame);

    [LibraryImport(Library)]
    public static partial void avcodec_free_context(ref void* context);

    [LibraryImport(Library)]
    public static partial Packet* av_packet_alloc();

    [LibraryImport(Library)]
    public static partial void av_packet_unref(Packet* packet);

    [LibraryImport(Library)]
    public static partial void av_packet_free(ref Packet* packet);

    [LibraryImport(Library)]
    public static partial Frame* av_frame_alloc();

    [LibraryImport(Library)]
    public static partial void av_frame_free(ref Frame* frame);

    [LibraryImport(Library)]
    private static partial void av_log_set_level(int level);

    [LibraryImport(Library)]
    private static partial void av_log_set_callback(nint callback);

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Rational(int Numerator, int Denominator);

    [StructLayout(LayoutKind.Explicit)]
    public struct IoContext
    {
        [FieldOffset(8)] public void* Buffer;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct FormatContext
    {
        [FieldOffset(32)] public IoContext* Io;
        [FieldOffset(44)] public int StreamCount;
        [FieldOffset(48)] public MediaStream** Streams;
        [FieldOffset(104)] public long DurationMicroseconds;
        [FieldOffset(192)] public void* Metadata;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct MediaStream
    {
        [FieldOffset(8)] public int Index;
        [FieldOffset(16)] public CodecParameters* Codec;
        [FieldOffset(32)] public Rational TimeBase;
        [FieldOffset(68)] public int Discard;
        [FieldOffset(80)] public void* Metadata;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct CodecParameters
    {
        [FieldOffset(0)] public int Type;
        [FieldOffset(4)] public int Id;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct CodecDescriptor
    {
        [FieldOffset(8)] public nint Name;
        [FieldOffset(24)] public int Properties;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct DictionaryEntry
    {
        [FieldOffset(8)] public nint Value;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct Packet
    {
        [FieldOffset(24)] public byte* Data;
        [FieldOffset(32)] public int Size;
        [FieldOffset(36)] public int StreamIndex;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct Frame
    {
        [FieldOffset(96)] public byte** Planes;
        [FieldOffset(112)] public int Length;
        [FieldOffset(116)] public int Format;
        [FieldOffset(180)] public int SampleRate;
        [FieldOffset(388)] public int Channels;
    }
}
