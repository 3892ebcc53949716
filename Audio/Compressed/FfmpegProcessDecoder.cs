using System.ComponentModel;
using System.Diagnostics;
using Afp.Audio.Wav;

namespace Afp.Audio.Compressed;

/// <summary>Has the <c>ffmpeg</c> on PATH convert what the bundled decoders cannot read.</summary>
internal sealed class FfmpegProcessDecoder : IDecoder
{
    private readonly Process _process;
    private readonly IDecoder _wav;

    private FfmpegProcessDecoder(Process process, IDecoder wav) => (_process, _wav) = (process, wav);

    public int SampleRate => _wav.SampleRate;

    public int Channels => _wav.Channels;

    /// <summary>Reads the file at <paramref name="path"/> if there is one, since MP4 needs seeking; else the stream.</summary>
    public static FfmpegProcessDecoder Open(string? path, Stream stream, string whyNeeded)
    {
        string[] arguments =
        [
            "-v", "quiet", "-nostdin", "-protocol_whitelist", path is null ? "pipe" : "file", "-format_whitelist", Containers.Allowed,
            "-i", path is null ? "pipe:0" : $"file:{Path.GetFullPath(path)}", "-vn", "-c:a", "pcm_f32le", "-f", "wav", "pipe:1",
        ];
        Process process;
        try
        {
            process = Process.Start(new ProcessStartInfo("ffmpeg", arguments) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        }
        catch (Win32Exception)
        {
            throw new InvalidDataException(whyNeeded == Containers.NotAudio ? whyNeeded : $"{whyNeeded}; with ffmpeg on PATH, afp reads more formats");
        }

        Stream feed = process.StandardInput.BaseStream, output = process.StandardOutput.BaseStream;
        new Thread(() => Feed(path is null ? stream : Stream.Null, feed)) { IsBackground = true }.Start();
        try
        {
            return new FfmpegProcessDecoder(process, WavDecoders.Open(output, WavHeader.Read(output))!);
        }
        catch (Exception failure) when (failure is EndOfStreamException or InvalidDataException)
        {
            Stop(process);
            throw failure is EndOfStreamException ? new InvalidDataException(whyNeeded) : new InvalidDataException(failure.Message);
        }
    }

    public int Read(Span<float> samples) => _wav.Read(samples);

    public void Dispose() => Stop(_process);

    private static void Feed(Stream from, Stream to)
    {
        try
        {
            using (to)
            {
                from.CopyTo(to);
            }
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException or OperationCanceledException)
        {
            // Either side has closed; the reader sees the end of the audio.
        }
    }

    private static void Stop(Process process)
    {
        process.Kill();
        process.WaitForExit();
        process.StandardOutput.Dispose();
        process.Dispose();
    }
}
