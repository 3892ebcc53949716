namespace Afp.Recognition.Ingesting;

/// <summary>Turns a reference's audio into a track.</summary>
internal sealed class ReferenceReader(CatalogReader catalog, FingerprintSettings settings, TimeSpan longest, CancellationToken cancellation)
{
    // Decoders disagree by less than this about where the same audio ends.
    private static readonly TimeSpan SameLength = TimeSpan.FromSeconds(0.1);

    public ReadOptions Hashed(FilePart part) => new() { IsHashed = true, Part = part, Cancellation = cancellation };

    /// <summary>Any tags that <paramref name="file"/> has already are a cue sheet's, and hold over the file's own.</summary>
    public async Task<FingerprintedTrack> FingerprintAsync(AudioReader reader, TrackFile file)
    {
        reader.Longest = AudioLimits.WithinTrackLimit(longest);
        List<Peak> peaks = PeakStream.Read(reader.ToMono(settings.Cqt.SampleRate).Fill, settings, cancellation);
        ulong id = await IdOfAsync(reader, file.Path).ConfigureAwait(false);
        TagSet tags = OwnTags(reader, file.Part).SetItems(file.Tags);
        string title = tags.GetValueOrDefault(TagSets.Title) ?? Path.GetFileNameWithoutExtension(file.Path);
        var track = new Track(TrackIds.Format(id), file.Path, title, tags.GetValueOrDefault(TagSets.Artist), reader.Elapsed);
        FingerprintedTrack made = FingerprintedTrack.Of(track, peaks, settings.Cqt);
        TrackRecord record = made.Record with { Files = [file with { Tags = tags }] };
        return made with { Record = record.Described() };
    }

    /// <summary>Which track a file holds, without its peaks; null if it cannot be read.</summary>
    public async Task<(ulong Id, TrackFile File)?> IdentityOfAsync(TrackFile file)
    {
        try
        {
            using AudioReader reader = AudioReader.Open(file.Path, Hashed(file.Part));
            float[] samples = new float[1 << 16];
            while (reader.Read(samples) > 0)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            ulong id = await IdOfAsync(reader, file.Path).ConfigureAwait(false);
            return (id, file with { Tags = OwnTags(reader, file.Part) });
        }
        catch (AudioException)
        {
            return null;
        }
    }

    // What a file says of its album holds for each of its cuts; what it says of one track does not.
    private static TagSet OwnTags(AudioReader reader, FilePart part) =>
        part.IsCut ? reader.ReadTags().RemoveRange([TagSets.Title, TagSets.Isrc, TagSets.TrackNumber]) : reader.ReadTags();

    // A stored id never changes, so a track that release 1 hashed in another way keeps what it got.
    private async Task<ulong> IdOfAsync(AudioReader reader, string path)
    {
        bool IsThisAudio(TrackRecord? record) =>
            record is not null
            && (record.Track.Duration - reader.Elapsed).Duration() < SameLength
            && record.Track.Path.Contains(Path.GetExtension(path), StringComparison.OrdinalIgnoreCase);

        ulong hash = reader.ReadContentHash();
        TrackRecord?[] records = await catalog.FindAsync([hash, .. reader.ReadFormerHashes()], cancellation).ConfigureAwait(false);
        return (records[0] ?? Array.Find(records, IsThisAudio))?.Ref.Id ?? hash;
    }
}
