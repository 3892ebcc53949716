using System.ComponentModel;
using System.Diagnostics;
using Afp.Audio.Parts;
using Afp.Audio.Tags;
using Afp.Audio.Wav;

namespace Afp.Audio.Compressed;

/// <summary>Has the <c>ffmpeg</c> on PATH convert what the bundled decoders cannot read.</summary>
internal sealed class FfmpegPart : IPart
{
    private readonly PartStream _stream;
    private readonly UnknownFormatException _whyNeeded;
    private readonly Process _process;
    private readonly Task _feeding;
    private readonly TemporaryFile.SharedCopy? _copy;

    private FfmpegPart(PartStream stream, UnknownFormatException whyNeeded, Process process, TemporaryFile.SharedCopy? copy)
    {
        (_stream, _whyNeeded, _process, _copy) = (stream, whyNeeded, process, copy);
        _feeding = stream.CanSeek ? Task.CompletedTask : Task.Factory.StartNew(Feed, TaskCreationOptions.LongRunning);
    }

    public TagSet Tags => FileTags.Read(_stream);

    public SoundTracks SoundTracks => _whyNeeded.SoundTracks;

    /// <summary>Null, with the stream untouched, if there is no ffmpeg. <paramref name="path"/> is a file that holds just this part, if one does.</summary>
    public static FfmpegPart? Start(PartStream stream, string? path, int? soundTrack, UnknownFormatException whyNeeded)
    {
        // Many formats need seeking, which ffmpeg can do only in a file with a name.
        TemporaryFile.SharedCopy? copy = path is null && stream.CanSeek ? TemporaryFile.CopyOf(stream) : null;
        string? map = soundTrack is null ? whyNeeded.StreamIndex?.ToString(CultureInfo.InvariantCulture) : $"a:{soundTrack}";
        var start = new ProcessStartInfo("ffmpeg", Arguments(path ?? copy?.Path, map)) { RedirectStandardInput = true, RedirectStandardOutput = true };
        try
        {
            return new FfmpegPart(stream, whyNeeded, Process.Start(start)!, copy);
        }
        catch (Win32Exception)
        {
            copy?.Dispose();
            return null;
        }
    }

    public IEnumerable<SoundFrame> Frames(PacketHash? hash, FrameCut? cut)
    {
        foreach (SoundFrame frame in SoundFrame.AllOf(OpenOutput()))
        {
            yield return frame;
        }

        _process.WaitForExit();
        if (_feeding.Exception?.InnerException is { } failure)
        {
            throw new IOException(failure.Message, failure);
        }

        if (_process.ExitCode != 0)
        {
            throw new InvalidDataException($"ffmpeg failed before the end, with exit status {_process.ExitCode}");
        }

        // The bundled library can still take the container apart, so the id need not depend on the version of ffmpeg.
        hash?.AddFile(_stream);
        if (_stream.CanSeek)
        {
            _stream.Position = _stream.Length;
        }
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.StandardOutput.Dispose();
        _process.Dispose();
        _copy?.Dispose();
    }

    private static string[] Arguments(string? path, string? map) =>
    [
        "-v", "quiet", "-nostdin", "-format_whitelist", Containers.Allowed, "-dts_delta_threshold", $"{Timeline.LongestBroadcastGapSeconds}",
        .. path is null ? (string[])["-protocol_whitelist", "pipe", "-i", "pipe:0"] : ["-protocol_whitelist", "file", "-i", $"file:{Path.GetFullPath(path)}"],
        .. map is null ? (string[])["-vn"] : ["-map", $"0:{map}"],

        // Fills gaps, and the time before the sound begins, with silence.
        "-af", $"aresample=async=1:first_pts=0:min_comp={Timeline.ToleranceSeconds}",
        "-c:a", "pcm_f32le", "-f", "wav", "pipe:1",
    ];

    private IAudioSource OpenOutput()
    {
        try
        {
            Stream output = _process.StandardOutput.BaseStream;
            return WavDecoders.Open(output, WavHeader.Read(output))!;
        }
        catch (EndOfStreamException)
        {
            throw new InvalidDataException(_whyNeeded.Message);
        }
    }

    private void Feed()
    {
        Stream input = _process.StandardInput.BaseStream;
        byte[] buffer = new byte[1 << 16];
        try
        {
            while (_stream.Read(buffer) is > 0 and int count && IsTaken(() => input.Write(buffer, 0, count)))
            {
            }
        }
        finally
        {
            IsTaken(input.Close);
        }
    }

    // If ffmpeg has ended, its exit status says why.
    private static bool IsTaken(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException)
        {
            return false;
        }
    }
}
