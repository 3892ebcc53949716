using Afp.Audio.Lists;

namespace Afp.Audio;

/// <summary>Follows folders, lists and cue sheets down to audio files.</summary>
internal sealed class FileWalk(CueSheets sheets, CancellationToken cancellation)
{
    private const string Ambiguous = "its name is not UTF-8, and cannot be told from another's; rename it";

    public IEnumerable<InputFile> Expand(InputFile input) => Expand(input, openLists: []);

    /// <summary>The tags of a table's row go to all that its path stands for.</summary>
    private IEnumerable<InputFile> Expand(InputFile input, HashSet<string> openLists)
    {
        if (input.Error is not null || input.Sheet is not null)
        {
            return [input];
        }

        return Expand(input.Path, openLists).Select(file => file with { Tags = input.Tags.SetItems(file.Tags) });
    }

    private IEnumerable<InputFile> Expand(string path, HashSet<string> openLists)
    {
        if (path == AudioFiles.StandardInput)
        {
            return [new(path)];
        }

        if (Disk.IsFolder(path))
        {
            IEnumerable<InputFile> found = WithoutCutFiles(Walk(path, [])).SelectMany(file => WithOwnSheet(file));
            return found.DefaultIfEmpty(new(path, "the folder holds no audio files"));
        }

        if (Disk.IsUrl(path))
        {
            return [new(UrlSecrets.Hide(path), "no such file or folder; only 'afp monitor' reads URLs")];
        }

        if (!Disk.Exists(path))
        {
            return [new(path, LegacyPath.IsGarbled(path) ? Ambiguous : "no such file or folder")];
        }

        if (ReaderOf(path) is not { } read || LooksLikeAudio(path))
        {
            return WithOwnSheet(new(path));
        }

        HashSet<string> nowOpen = [.. openLists];
        return nowOpen.Add(Links.Resolve(path)) ? EntriesOf(path, read).SelectMany(entry => Expand(entry, nowOpen)) : [];
    }

    /// <summary>Null if the name is not that of a list.</summary>
    private Func<string, List<InputFile>>? ReaderOf(string path) => path switch
    {
        _ when PathList.HasListExtension(path) => list => PathList.Read(list).ConvertAll(entry => new InputFile(entry)),
        _ when TrackTable.HasTableExtension(path) => TrackTable.Read,
        _ when CueSheet.HasSheetExtension(path) && sheets != CueSheets.None => CueSheet.Read,
        _ => null,
    };

    private static List<InputFile> EntriesOf(string path, Func<string, List<InputFile>> read)
    {
        try
        {
            List<InputFile> entries = read(path);
            return entries.Count == 0 ? [new(path, "the list names no files")] : entries;
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            return [new(path, AudioException.From(path, failure).Cause)];
        }
    }

    /// <summary>A file that several sheets cut up, as when one was saved in two encodings, is left to the first in Unicode, or else the first.</summary>
    private static IEnumerable<InputFile> WithoutCutFiles(List<InputFile> files)
    {
        var cuts = new Dictionary<string, IReadOnlyList<FilePart>>();
        foreach (InputFile file in files.Where(file => file.Sheet is not null).OrderByDescending(file => file.Sheet!.IsUnicode))
        {
            cuts.TryAdd(Path.GetFullPath(file.Path), file.Sheet!.Parts);
        }

        return cuts.Count == 0 ? files : files.Where(file => file.Error is not null || cuts.GetValueOrDefault(Path.GetFullPath(file.Path)) == file.Sheet?.Parts);
    }

    /// <summary>The tracks of the cue sheet inside a file, if it has one and that counts; otherwise the file.</summary>
    private IEnumerable<InputFile> WithOwnSheet(InputFile file)
    {
        if (sheets != CueSheets.All || file is not { Error: null, Sheet: null } || Disk.StampOf(file.Path) is not { Bytes: > 0 })
        {
            return [file];
        }

        try
        {
            return EmbeddedSheet.Read(file.Path).Select(track => track with { IsFound = true }).DefaultIfEmpty(file);
        }
        catch (InvalidDataException failure)
        {
            return [new(file.Path, $"the cue sheet inside it cannot be used, so it stays whole: {failure.Message}"), file];
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return [new(file.Path, AudioException.From(file.Path, failure).Cause)];
        }
    }

    private List<InputFile> Walk(string folder, HashSet<string> visited, string? realRoot = null)
    {
        cancellation.ThrowIfCancellationRequested();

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
                else if (sheets == CueSheets.All && CueSheet.HasSheetExtension(path) && Disk.StampOf(path) is { Bytes: > 0 })
                {
                    files.AddRange(EntriesOf(path, CueSheet.Read).Select(track => track with { IsFound = true }));
                }
                else if (AudioFiles.HasAudioExtension(path) ? !LockedFiles.Contains(path) : LooksLikeAudio(path))
                {
                    files.Add(new InputFile(path) { IsFound = true });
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
