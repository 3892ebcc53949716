using Afp.Storage.Writing;

namespace Afp.Recognition.Ingesting;

/// <summary>What a file holds, and what that means for the tracks in the catalogue. It has a new track, a known one or a failure.</summary>
internal sealed record ExaminedFile(string Path, IReadOnlyList<RecordEdit> Edits)
{
    public FingerprintedTrack? Decoded { get; init; }

    /// <summary>The track of a file that has not changed, and so was not decoded.</summary>
    public TrackRecord? Known { get; init; }

    public AudioException? Failure { get; init; }

    public string? Warning { get; init; }

    /// <summary>The same, with the user's tags for its track. It fails if the track would have too many.</summary>
    public ExaminedFile Tagged(TagSet tags, TrackRecord? stored)
    {
        try
        {
            TagSets.CheckCount(stored?.GivenTags.SetItems(tags) ?? tags);
            return tags.IsEmpty ? this : this with { Edits = [.. Edits, new TagEdit(Decoded?.Id ?? Known!.Ref.Id, tags)] };
        }
        catch (UsageException failure)
        {
            return new ExaminedFile(Path, []) { Failure = new AudioException(Path, failure.Message) };
        }
    }
}

/// <summary>Compares the files of one ingest with what the catalogue knows of them.</summary>
internal sealed class FileExaminer(CatalogReader catalog, ReferenceReader references, bool decodesAll, CancellationToken cancellation)
{
    // Each of a track's copies asks about all the others.
    private readonly ConcurrentDictionary<string, TrackFile> _descriptions = new();
    private readonly ConcurrentDictionary<TrackFile, Lazy<Task<(ulong Id, TrackFile File)?>>> _identities = new();

    /// <summary><paramref name="path"/> is the one that a track from this input gets.</summary>
    public async Task<ExaminedFile> ExamineAsync(InputFile input, string path, Func<ReadOptions, AudioReader> open)
    {
        TrackFile file = FileSignatures.Describe(path) with { Part = input.Part, Tags = input.Sheet?.Tags ?? TagSets.Empty };
        List<Holding> holdings = file.Bytes == TrackFile.Unknown ? [] : await catalog.Paths.FindAsync(path, cancellation).ConfigureAwait(false);
        List<Holding> here = holdings.FindAll(holding => holding.File.IsAt(file));
        List<RecordEdit> edits = await CheckOtherPartsAsync(holdings.Except(here), input).ConfigureAwait(false);

        // A folder that was once ingested with its cue sheets must not get each album a second time, as one long track.
        List<Holding> cuts = [.. holdings.Where(other => other.File.Part.IsCut && !edits.Contains(Left(other))).OrderBy(other => other.File.Part.Start)];
        if (input is { IsFound: true, Sheet: null } && here.Count == 0 && cuts is [Holding first, ..])
        {
            IEnumerable<TagEdit> tagsOfOthers = input.Tags.IsEmpty ? [] : cuts.Skip(1).Select(other => new TagEdit(other.Track.Ref.Id, input.Tags));
            return new ExaminedFile(input.Path, [.. edits, .. tagsOfOthers]) { Known = first.Track }.Tagged(input.Tags, first.Track);
        }

        if (!decodesAll && here is [Holding known] && IsUpToDate(known.File, file))
        {
            edits.AddRange(await CheckCopiesAsync(known.Track, path).ConfigureAwait(false));
            if (known.Track.ImportedPath == path)
            {
                edits.Add(new FileNews(known.Track.Ref.Id, known.File, Now: known.File));
            }

            return new ExaminedFile(input.Path, edits) { Known = known.Track }.Tagged(input.Tags, known.Track);
        }

        try
        {
            using AudioReader reader = open(references.Hashed(input.Part));
            FingerprintedTrack track = await references.FingerprintAsync(reader, reader.IsFile ? file : TrackFile.OfStream(path)).ConfigureAwait(false);
            edits.AddRange(here.Where(other => other.Track.Ref.Id != track.Id).Select(Left));
            TrackRecord? stored = await catalog.FindAsync(track.Id, cancellation).ConfigureAwait(false);
            if (reader.IsFile && stored is not null)
            {
                edits.AddRange(await CheckCopiesAsync(stored, path).ConfigureAwait(false));
            }

            bool hidesCuts = stored is null && !input.Part.IsCut && cuts.Count > 0;
            string? warning = hidesCuts ? $"{input.Path}: it is now one track as well as those of its cue sheet; ingest its folder with --cue" : null;
            return new ExaminedFile(input.Path, edits) { Decoded = track, Warning = warning }.Tagged(input.Tags, stored);
        }
        catch (AudioException failure)
        {
            // A file that is as it was may fail for want of ffmpeg or of a permission, and still holds its track.
            return new ExaminedFile(input.Path, [.. here.Where(other => other.File.HasChangedIn(file)).Select(Left)]) { Failure = failure };
        }
    }

    private static FileNews Left(Holding holding) => new(holding.Track.Ref.Id, holding.File, Now: null);

    // A cue sheet can change while its file does not.
    private static bool IsUpToDate(TrackFile stored, TrackFile now) => stored.IsUnchangedIn(now) && now.Tags.All(stored.Tags.Contains);

    /// <summary>Sees whether the tracks that were other parts of a file still are.</summary>
    private async Task<List<RecordEdit>> CheckOtherPartsAsync(IEnumerable<Holding> others, InputFile input)
    {
        var edits = new List<RecordEdit>();

        // The other tracks of a sheet are examined in their own turn.
        foreach (Holding other in others.Where(other => input.Sheet?.Parts.Contains(other.File.Part with { Stream = null }) != true))
        {
            // With --cue, a sheet's tracks take the place of the whole file's too.
            bool isCutAnew = input.Sheet is not null && (other.File.Part.IsCut || (input.IsFound && other.File.Part.Stream == input.Part.Stream));
            edits.AddRange(isCutAnew ? [Left(other)] : await CheckAsync(other).ConfigureAwait(false));
        }

        return edits;
    }

    /// <summary>Now that a track is known to be at <paramref name="path"/>, sees whether it is still at its other paths.</summary>
    private async Task<List<RecordEdit>> CheckCopiesAsync(TrackRecord track, string path)
    {
        var edits = new List<RecordEdit>();
        foreach (TrackFile stored in track.Files.Where(file => file.Path != path && file.IsOnDisk))
        {
            edits.AddRange(await CheckAsync(new Holding(track, stored)).ConfigureAwait(false));
        }

        return edits;
    }

    /// <summary>What has become of a track's file; nothing, if it is as it was.</summary>
    private async Task<FileNews[]> CheckAsync(Holding holding)
    {
        (TrackRecord track, TrackFile stored) = holding;
        TrackFile now = _descriptions.GetOrAdd(stored.Path, FileSignatures.Describe) with { Part = stored.Part };
        if (stored.IsUnchangedIn(now))
        {
            return [];
        }

        // A pipe has no bytes, and opening it could wait for ever.
        (ulong Id, TrackFile File)? held = now.Bytes > 0 ? await IdentityOfAsync(now).ConfigureAwait(false) : null;
        if (held?.Id != track.Ref.Id)
        {
            return [Left(holding)];
        }

        // A cut's tags came from its sheet, which is not at hand.
        return [new FileNews(track.Ref.Id, stored, stored.Part.IsCut ? now with { Tags = stored.Tags } : held.Value.File)];
    }

    private Task<(ulong Id, TrackFile File)?> IdentityOfAsync(TrackFile file) =>
        _identities.GetOrAdd(file, _ => new(() => references.IdentityOfAsync(file))).Value;
}
