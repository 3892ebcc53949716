using System.Runtime.InteropServices;

namespace Afp.Audio.Compressed;

/// <summary>The narrow interface that the bundled FFmpeg exports on every platform.</summary>
internal static unsafe partial class SoundFlowCodec
{
    public const int Float32 = 5;
    public const int NoAudioStream = -12;

    [LibraryImport(Libav.Library)]
    public static partial nint sf_decoder_create();

    [LibraryImport(Libav.Library)]
    public static partial int sf_decoder_init(nint decoder, delegate* unmanaged<nint, byte*, nuint, nuint> read,
        delegate* unmanaged<nint, long, int, long> seek, nint user, int format, out int nativeFormat, out int channels, out int sampleRate);

    [LibraryImport(Libav.Library)]
    public static partial int sf_decoder_read_pcm_frames(nint decoder, Span<float> samples, long frames, out long framesRead);

    [LibraryImport(Libav.Library)]
    public static partial void sf_decoder_free(nint decoder);

    [LibraryImport(Libav.Library)]
    public static partial nint sf_encoder_create();

    [LibraryImport(Libav.Library, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int sf_encoder_init(nint encoder, string container, delegate* unmanaged<nint, byte*, nuint, nuint> write,
        nint user, int format, int channels, int sampleRate);

    [LibraryImport(Libav.Library)]
    public static partial int sf_encoder_write_pcm_frames(nint encoder, ReadOnlySpan<float> samples, long frames, out long framesWritten);

    [LibraryImport(Libav.Library)]
    public static partial void sf_encoder_free(nint encoder);

    [UnmanagedCallersOnly]
    public static nuint OnRead(nint handle, byte* buffer, nuint size) => (nuint)NativeStream.From(handle).Read(buffer, (int)size);

    [UnmanagedCallersOnly]
    public static nuint OnWrite(nint handle, byte* buffer, nuint size) => (nuint)NativeStream.From(handle).Write(buffer, (int)size);

    [UnmanagedCallersOnly]
    public static long OnSeek(nint handle, long offset, int whence) => NativeStream.From(handle).Seek(offset, whence);
}
