using System.Collections.Concurrent;
using Afp.Audio;
using Afp.Storage;
using Afp.Storage.Writing;

namespace Afp.Recognition.Ingesting;

/// <summary>What a file holds, and what that means for the tracks in the catalogue. It has a new track, a known one or a failure.</summary>
internal sealed record ExaminedFile(string Path, IReadOnlyList<FileNews> News)
{
    public FingerprintedTrack? Decoded { get; init; }

    /// <summary>The track of a file that has not changed, and so was not decoded.</summary>
    public TrackRecord? Known { get; init; }

    public AudioException? Failure { get; init; }
}

/// <summary>Compares the files of one ingest with what the catalogue knows of them.</summary>
internal sealed class FileExaminer(CatalogReader catalog, ReferenceReader references, bool decodesAll)
{
    // Each of a track's copies asks about all the others.
    private readonly ConcurrentDictionary<string, TrackFile> _descriptions = new();
    private readonly ConcurrentDictionary<TrackFile, Lazy<Task<(ulong Id, TrackFile File)?>>> _identities = new();

    /// <summary><paramref name="path"/> is the one that a track from this input gets.</summary>
    public async Task<ExaminedFile> ExamineAsync(string shownPath, string path, Func<AudioReader> open)
    {
        TrackFile file = FileSignatures.Describe(path);
        List<TrackRecord> holders = file.Bytes == TrackFile.Unknown ? [] : await catalog.Paths.FindAsync(path).ConfigureAwait(false);
        if (!decodesAll && holders is [TrackRecord holder] && holder.FileAt(path)!.IsUnchangedIn(file))
        {
            return new ExaminedFile(shownPath, await CheckCopiesAsync(holder, path).ConfigureAwait(false)) { Known = holder };
        }

        try
        {
            using AudioReader reader = open();
            FingerprintedTrack track = await references.FingerprintAsync(reader, reader.IsFile ? file : new(path), new()).ConfigureAwait(false);
            List<FileNews> news = [.. holders.Where(other => other.Ref.Id != track.Id).Select(other => Left(other, path))];
            if (reader.IsFile && await catalog.FindAsync(track.Id).ConfigureAwait(false) is { } stored)
            {
                news.AddRange(await CheckCopiesAsync(stored, path).ConfigureAwait(false));
            }

            return new ExaminedFile(shownPath, news) { Decoded = track };
        }
        catch (AudioException failure)
        {
            // A file that is as it was may fail for want of ffmpeg or of a permission, and still holds its track.
            IEnumerable<TrackRecord> overwritten = holders.Where(other => other.FileAt(path)!.HasChangedIn(file));
            return new ExaminedFile(shownPath, [.. overwritten.Select(other => Left(other, path))]) { Failure = failure };
        }
    }

    private static FileNews Left(TrackRecord track, string path) => new(track.Ref.Id, path, Now: null);

    /// <summary>Now that a track is known to be at <paramref name="path"/>, sees whether it is still at its other paths.</summary>
    private async Task<List<FileNews>> CheckCopiesAsync(TrackRecord track, string path)
    {
        var news = new List<FileNews>();
        foreach (TrackFile stored in track.Files.Where(file => file.Path != path && Path.IsPathRooted(file.Path)))
        {
            TrackFile now = _descriptions.GetOrAdd(stored.Path, FileSignatures.Describe);
            if (stored.IsUnchangedIn(now))
            {
                continue;
            }

            // A pipe has no bytes, and opening it could wait for ever.
            (ulong Id, TrackFile File)? held = now.Bytes > 0 ? await IdentityOfAsync(now).ConfigureAwait(false) : null;
            news.Add(new FileNews(track.Ref.Id, stored.Path, held?.Id == track.Ref.Id ? held.Value.File : null));
        }

        return news;
    }

    private Task<(ulong Id, TrackFile File)?> IdentityOfAsync(TrackFile file) => _identities.GetOrAdd(file, _ => new(() => references.IdentityOfAsync(file))).Value;
}
