using System.Collections.Frozen;

namespace Afp.Audio;

/// <summary>One input that a user named, directly or through a folder or list. It has an error if it cannot be used.</summary>
internal readonly record struct InputFile(string Path, string? Error = null);

/// <summary>Turns files, folders and lists into the audio files that they stand for, lazily and in a fixed order.</summary>
internal static class AudioFiles
{
    public const string StandardInput = "-";

    private static readonly FrozenSet<string> AudioExtensions =
        (".3g2 .3ga .3gp .3gpp .aac .ac3 .adts .aif .aifc .aiff .alac .amr .ape .asf .au .avi .awb .bwf .caf .dsf .dss .dts .eac3 .flac .flv .m2ts .m4a "
        + ".m4b .m4r .m4v .mka .mkv .mov .mp2 .mp3 .mp4 .mpc .mpeg .mpg .mpga .mts .oga .ogg .ogv .opus .qcp .qta .ra .rf64 .snd .spx .tak .tta .vob .w64 "
        + ".wav .wave .weba .webm .wma .wmv .wv").Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<InputFile> Expand(IEnumerable<string> paths) => paths.SelectMany(path => Expand(path, []));

    /// <summary>The audio files of a folder or list that must have some.</summary>
    public static List<string> Require(string path) =>
        [.. Expand([path]).Select(file => file.Error is null ? file.Path : throw new AudioException(file.Path, file.Error))];

    private static IEnumerable<InputFile> Expand(string path, HashSet<string> openLists)
    {
        if (path == StandardInput)
        {
            return [new(path)];
        }

        if (Directory.Exists(path))
        {
            return Walk(path, []).DefaultIfEmpty(new(path, "the folder holds no audio files"));
        }

        if (!File.Exists(path))
        {
            return [new(path, "no such file or folder")];
        }

        return PathList.HasListExtension(path) && !LooksLikeAudio(path) ? ExpandList(path, openLists) : [new(path)];
    }

    private static IEnumerable<InputFile> ExpandList(string path, HashSet<string> openLists)
    {
        if (openLists.Contains(Links.Resolve(path)))
        {
            return [];
        }

        try
        {
            HashSet<string> nowOpen = [.. openLists, Links.Resolve(path)];
            List<string> entries = PathList.Read(path);
            return entries.Count == 0 ? [new(path, "the list names no files")] : entries.SelectMany(entry => Expand(entry, nowOpen));
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            return [new(path, AudioException.From(path, failure).Cause)];
        }
    }

    private static IEnumerable<InputFile> Walk(string folder, HashSet<string> visited, string? realRoot = null)
    {
        // A link back to the folder, or above it, would bring in the same files again or unrelated ones.
        string real = Path.TrimEndingDirectorySeparator(Links.Resolve(folder)) + Path.DirectorySeparatorChar;
        if (!visited.Add(real) || realRoot?.StartsWith(real, StringComparison.Ordinal) == true)
        {
            return [];
        }

        try
        {
            return [.. new DirectoryInfo(folder).EnumerateFileSystemInfos()
                .Where(entry => !entry.Name.StartsWith(entry is DirectoryInfo ? "." : "._", StringComparison.Ordinal))
                .OrderBy(entry => entry.LinkTarget is not null).ThenBy(entry => entry.Name, StringComparer.Ordinal)
                .SelectMany(entry => entry is DirectoryInfo
                    ? Walk(Path.Join(folder, entry.Name), visited, realRoot ?? real)
                    : IsAudio(entry) ? [new InputFile(Path.Join(folder, entry.Name))] : [])];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [new(folder, failure is IOException ? failure.Message : "permission denied")];
        }
    }

    // Pipes and devices have no length, and opening one to look inside could wait for ever.
    private static bool IsAudio(FileSystemInfo entry) =>
        AudioExtensions.Contains(entry.Extension) || (new FileInfo(Links.Resolve(entry.FullName)) is { Exists: true, Length: > 0 } && LooksLikeAudio(entry.FullName));

    private static bool LooksLikeAudio(string path)
    {
        Span<byte> head = stackalloc byte[Signatures.HeadBytes];
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return stream.CanSeek && Signatures.IsAudio(head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)]);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
