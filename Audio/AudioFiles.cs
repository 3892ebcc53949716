using System.Collections.Frozen;
using Afp.Common;

namespace Afp.Audio;

/// <summary>One input that a user named, directly or through a folder or list. It has an error if it cannot be used.</summary>
internal readonly record struct InputFile(string Path, string? Error = null);

/// <summary>Turns files, folders and lists into the audio files that they stand for, lazily and in a fixed order.</summary>
internal static class AudioFiles
{
    public const string StandardInput = "-";

    private const string Ambiguous = "its name is not UTF-8, and cannot be told from another's; rename it";

    private static readonly FrozenSet<string> AudioExtensions =
        (".3g2 .3ga .3gp .3gpp .aac .ac3 .adts .aif .aifc .aiff .alac .amr .ape .asf .au .avi .awb .bwf .caf .dsf .dss .dts .eac3 .flac .flv .g722 .g729 "
        + ".gsm .m2ts .m4a .m4b .m4r .m4v .mka .mkv .mov .mp2 .mp3 .mp4 .mpc .mpeg .mpg .mpga .mts .mxf .oga .ogg .ogv .opus .qcp .qta .ra .rf64 .snd "
        + ".spx .tak .tta .vob .w64 .wav .wave .weba .webm .wma .wmv .wv").Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<InputFile> Expand(IEnumerable<string> paths) => paths.SelectMany(path => Expand(LegacyPath.Respell(path), []));

    /// <summary>The audio files of a folder or list that must have some.</summary>
    public static List<string> Require(string path) =>
        [.. Expand([path]).Select(file => file.Error is null ? file.Path : throw new AudioException(file.Path, file.Error))];

    private static IEnumerable<InputFile> Expand(string path, HashSet<string> openLists)
    {
        if (path == StandardInput)
        {
            return [new(path)];
        }

        if (Disk.IsFolder(path))
        {
            return Walk(path, []).DefaultIfEmpty(new(path, "the folder holds no audio files"));
        }

        if (!Disk.Exists(path))
        {
            return [new(path, LegacyPath.IsGarbled(path) ? Ambiguous : "no such file or folder")];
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

    private static List<InputFile> Walk(string folder, HashSet<string> visited, string? realRoot = null)
    {
        Waiting.Cancellation.ThrowIfCancellationRequested();

        // A link back to the folder, or above it, would bring in the same files again or unrelated ones.
        string real = Path.TrimEndingDirectorySeparator(Links.Resolve(folder)) + Path.DirectorySeparatorChar;
        if (!visited.Add(real) || realRoot?.StartsWith(real, StringComparison.Ordinal) == true)
        {
            return [];
        }

        try
        {
            var files = new List<InputFile>();
            foreach (FolderEntry entry in Disk.List(folder).Where(IsShown).OrderBy(entry => entry.IsLink).ThenBy(entry => entry.Name, StringComparer.Ordinal))
            {
                string path = Path.Join(folder, entry.Name);
                if (LegacyPath.IsGarbled(entry.Name) && !Disk.Exists(path))
                {
                    files.Add(new InputFile(path, Ambiguous));
                }
                else if (entry.IsFolder)
                {
                    files.AddRange(Walk(path, visited, realRoot ?? real));
                }
                else if (AudioExtensions.Contains(Path.GetExtension(path)) ? !LockedFiles.Contains(path) : LooksLikeAudio(path))
                {
                    files.Add(new InputFile(path));
                }
            }

            return files;
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [new(folder, failure is IOException ? failure.Message : "permission denied")];
        }
    }

    private static bool IsShown(FolderEntry entry) => !entry.Name.StartsWith(entry.IsFolder ? "." : "._", StringComparison.Ordinal);

    private static bool LooksLikeAudio(string path)
    {
        try
        {
            // Pipes and devices have no length, and opening one to look inside could wait for ever.
            if (Disk.StampOf(path) is not { Bytes: > 0 } stamp)
            {
                return false;
            }

            using FileStream stream = Disk.OpenRead(path);
            byte[] head = new byte[Math.Min(stamp.Bytes, Signatures.HeadBytes)];
            stream.ReadExactly(head);
            return Signatures.IsAudio(head);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
