namespace Afp.Audio.Compressed;

/// <summary>The encoder that is built into the bundled FFmpeg.</summary>
internal static unsafe partial class SoundFlowCodec
{
    public const int Float32 = 5;

    [LibraryImport(FfmpegLibrary.Name)]
    public static partial nint sf_encoder_create();

    [LibraryImport(FfmpegLibrary.Name, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int sf_encoder_init(nint encoder, string container, delegate* unmanaged<nint, byte*, nuint, nuint> write,
        nint user, int format, int channels, int sampleRate);

    [LibraryImport(FfmpegLibrary.Name)]
    public static partial int sf_encoder_write_pcm_frames(nint encoder, ReadOnlySpan<float> samples, long frames, out long framesWritten);

    [LibraryImport(FfmpegLibrary.Name)]
    public static partial void sf_encoder_free(nint encoder);

    [UnmanagedCallersOnly]
    public static nuint OnWrite(nint handle, byte* buffer, nuint size) => (nuint)NativeStream.From(handle).Write(buffer, (int)size);
}
