using static Afp.Audio.Compressed.FfmpegLibrary;

namespace Afp.Audio.Compressed;

/// <summary>
/// The parts of the bundled FFmpeg 8.0 that afp calls, once <see cref="IsAvailable"/>. The field offsets hold for 64-bit processes.
/// </summary>
internal static unsafe class Libav
{
    public const int EndOfFile = -0x20464F45;
    public const long NoTimestamp = long.MinValue;
    public const int VideoType = 0;
    public const int AudioType = 1;
    public const int DiscardAll = 48;
    public const int SeekForSize = 0x10000;
    public const int SeekBackward = 1;
    public const int LosslessProperty = 4;
    public const int LossyProperty = 2;
    public const int CoverDisposition = 0x400;
    public const int ProbePaddingBytes = 32;

    static Libav() => ((delegate* unmanaged<void*, void>)Find("av_log_set_callback"))(null);

    public static void* av_malloc(nuint size) => ((delegate* unmanaged<nuint, void*>)Find(nameof(av_malloc)))(size);

    public static void av_free(void* memory) => ((delegate* unmanaged<void*, void>)Find(nameof(av_free)))(memory);

    public static IoContext* avio_alloc_context(
        void* buffer, int size, nint opaque, delegate* unmanaged<nint, byte*, int, int> read, delegate* unmanaged<nint, long, int, long> seek) =>
        ((delegate* unmanaged<void*, int, int, nint, void*, void*, void*, IoContext*>)Find(nameof(avio_alloc_context)))(buffer, size, 0, opaque, read, null, seek);

    public static void avio_context_free(IoContext* io) => Free(nameof(avio_context_free), io);

    public static FormatContext* avformat_alloc_context() => (FormatContext*)Allocate(nameof(avformat_alloc_context));

    public static int av_opt_set(void* target, string name, string value)
    {
        fixed (byte* nameText = Terminated(name), valueText = Terminated(value))
        {
            return ((delegate* unmanaged<void*, byte*, byte*, int, int>)Find(nameof(av_opt_set)))(target, nameText, valueText, 0);
        }
    }

    public static InputFormat* av_probe_input_format3(ProbeData* data, int* score) =>
        ((delegate* unmanaged<ProbeData*, int, int*, InputFormat*>)Find(nameof(av_probe_input_format3)))(data, 1, score);

    /// <summary>On failure, it frees the context.</summary>
    public static int avformat_open_input(FormatContext* format) =>
        ((delegate* unmanaged<FormatContext**, void*, void*, void*, int>)Find(nameof(avformat_open_input)))(&format, null, null, null);

    public static int avformat_find_stream_info(FormatContext* format) =>
        ((delegate* unmanaged<FormatContext*, void*, int>)Find(nameof(avformat_find_stream_info)))(format, null);

    public static int av_find_best_stream(FormatContext* format, int type) =>
        ((delegate* unmanaged<FormatContext*, int, int, int, void*, int, int>)Find(nameof(av_find_best_stream)))(format, type, -1, -1, null, 0);

    public static int av_read_frame(FormatContext* format, Packet* packet) => PerPacket.ReadFrame(format, packet);

    public static int av_seek_frame(FormatContext* format, int stream, long timestamp, int flags) =>
        ((delegate* unmanaged<FormatContext*, int, long, int, int>)Find(nameof(av_seek_frame)))(format, stream, timestamp, flags);

    public static void avformat_close_input(FormatContext* format) => Free(nameof(avformat_close_input), format);

    public static DictionaryEntry* av_dict_get(void* dictionary, string key)
    {
        fixed (byte* keyText = Terminated(key))
        {
            return ((delegate* unmanaged<void*, byte*, void*, int, DictionaryEntry*>)Find(nameof(av_dict_get)))(dictionary, keyText, null, 0);
        }
    }

    public static CodecDescriptor* avcodec_descriptor_get(int codecId) => ((delegate* unmanaged<int, CodecDescriptor*>)Find(nameof(avcodec_descriptor_get)))(codecId);

    public static void* avcodec_find_decoder(int codecId) => ((delegate* unmanaged<int, void*>)Find(nameof(avcodec_find_decoder)))(codecId);

    public static void* avcodec_alloc_context3(void* codec) => ((delegate* unmanaged<void*, void*>)Find(nameof(avcodec_alloc_context3)))(codec);

    public static int avcodec_parameters_to_context(void* context, CodecParameters* parameters) =>
        ((delegate* unmanaged<void*, CodecParameters*, int>)Find(nameof(avcodec_parameters_to_context)))(context, parameters);

    public static int avcodec_open2(void* context, void* codec) => ((delegate* unmanaged<void*, void*, void*, int>)Find(nameof(avcodec_open2)))(context, codec, null);

    public static int avcodec_send_packet(void* context, Packet* packet)
    {
        Lanes.ReleaseUpperHalves();
        return PerPacket.SendPacket(context, packet);
    }

    public static int avcodec_receive_frame(void* context, Frame* frame)
    {
        Lanes.ReleaseUpperHalves();
        return PerPacket.ReceiveFrame(context, frame);
    }

    public static void avcodec_flush_buffers(void* context) => ((delegate* unmanaged<void*, void>)Find(nameof(avcodec_flush_buffers)))(context);

    public static void avcodec_free_context(void* context) => Free(nameof(avcodec_free_context), context);

    public static Packet* av_packet_alloc() => (Packet*)Allocate(nameof(av_packet_alloc));

    public static void av_packet_unref(Packet* packet) => PerPacket.Unref(packet);

    public static void av_packet_free(Packet* packet) => Free(nameof(av_packet_free), packet);

    public static Frame* av_frame_alloc() => (Frame*)Allocate(nameof(av_frame_alloc));

    public static void av_frame_free(Frame* frame) => Free(nameof(av_frame_free), frame);

    private static void* Allocate(string function) => ((delegate* unmanaged<void*>)Find(function))();

    private static void Free(string function, void* target) => ((delegate* unmanaged<void**, void>)Find(function))(&target);

    private static byte[] Terminated(string text) => Encoding.UTF8.GetBytes(text + '\0');

    [StructLayout(LayoutKind.Sequential)]
    public readonly record struct Rational(int Numerator, int Denominator);

    [StructLayout(LayoutKind.Explicit)]
    public struct IoContext
    {
        [FieldOffset(8)] public void* Buffer;
    }

    [StructLayout(LayoutKind.Explicit, Size = 32)]
    public struct ProbeData
    {
        [FieldOffset(0)] public byte* FileName;
        [FieldOffset(8)] public byte* Bytes;
        [FieldOffset(16)] public int Size;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct InputFormat
    {
        [FieldOffset(0)] public nint Names;

        /// <summary>The first of its names.</summary>
        public readonly string Name => Marshal.PtrToStringUTF8(Names)!.Split(',')[0];
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct FormatContext
    {
        [FieldOffset(8)] public InputFormat* Format;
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
        [FieldOffset(40)] public long Start;
        [FieldOffset(64)] public int Disposition;
        [FieldOffset(68)] public int Discard;
        [FieldOffset(80)] public void* Metadata;

        public readonly bool IsAudio => Codec->Type == AudioType;

        public readonly bool IsFilm => Codec->Type == VideoType && (Disposition & CoverDisposition) == 0;

        public readonly double? Seconds(long timestamp) => timestamp == NoTimestamp ? null : (double)timestamp * TimeBase.Numerator / TimeBase.Denominator;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct CodecParameters
    {
        [FieldOffset(0)] public int Type;
        [FieldOffset(4)] public int Id;

        public readonly string Name => avcodec_descriptor_get(Id) is var codec && codec is not null ? Marshal.PtrToStringUTF8(codec->Name)! : "unknown";

        public readonly bool IsPcm => Name.StartsWith("pcm_", StringComparison.Ordinal);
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
        [FieldOffset(8)] public byte* Value;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct Packet
    {
        [FieldOffset(8)] public long Timestamp;
        [FieldOffset(24)] public byte* Data;
        [FieldOffset(32)] public int Size;
        [FieldOffset(36)] public int StreamIndex;
        [FieldOffset(72)] public long Position;
    }

    [StructLayout(LayoutKind.Explicit)]
    public struct Frame
    {
        [FieldOffset(96)] public byte** Planes;
        [FieldOffset(112)] public int Length;
        [FieldOffset(116)] public int Format;
        [FieldOffset(136)] public long Timestamp;
        [FieldOffset(180)] public int SampleRate;
        [FieldOffset(388)] public int Channels;
    }

    // These are called too often to be looked up each time.
    private static class PerPacket
    {
        public static readonly delegate* unmanaged<void*, void*, int> ReadFrame = (delegate* unmanaged<void*, void*, int>)Find(nameof(av_read_frame));
        public static readonly delegate* unmanaged<void*, void*, int> SendPacket = (delegate* unmanaged<void*, void*, int>)Find(nameof(avcodec_send_packet));
        public static readonly delegate* unmanaged<void*, void*, int> ReceiveFrame = (delegate* unmanaged<void*, void*, int>)Find(nameof(avcodec_receive_frame));
        public static readonly delegate* unmanaged<void*, void> Unref = (delegate* unmanaged<void*, void>)Find(nameof(av_packet_unref));
    }
}
