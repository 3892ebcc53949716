using Afp.Audio;
using Afp.Fingerprint;
using Afp.Storage;

namespace Afp.Recognition.Ingesting;

/// <summary>Turns a reference's audio into a track.</summary>
internal sealed class ReferenceReader(CatalogReader catalog, FingerprintSettings settings, CancellationToken cancellation)
{
    // Decoders disagree by less than this about where the same audio ends.
    private static readonly TimeSpan SameLength = TimeSpan.FromSeconds(0.1);

    public static ReadOptions Hashed { get; } = new() { IsHashed = true };

    public async Task<FingerprintedTrack> FingerprintAsync(AudioReader reader, TrackFile file, TrackOptions options)
    {
        reader.Longest = options.Longest < AudioLimits.LongestTrack ? options.Longest : AudioLimits.LongestTrack;
        List<Peak> peaks = PeakStream.Read(reader.ToMono(settings.Cqt.SampleRate).Fill, settings, cancellation);

        // Resampling can put a peak just past the end.
        int frames = (int)Math.Ceiling(reader.Elapsed.TotalSeconds * settings.Cqt.FramesPerSecond());
        if (peaks.Count > 0)
        {
            frames = Math.Max(frames, peaks[^1].Frame + 1);
        }

        ulong id = await IdOfAsync(reader, file.Path).ConfigureAwait(false);
        AudioTags given = AudioTags.Of(options.Title, options.Artist);
        AudioTags own = reader.ReadTags();
        string title = given.Title ?? own.Title ?? Path.GetFileNameWithoutExtension(file.Path);
        var track = new Track(TrackIds.Format(id), file.Path, title, given.Artist ?? own.Artist, reader.Elapsed);
        FingerprintedTrack made = FingerprintedTrack.Of(track, frames, peaks);
        TrackRecord record = made.Record with
        {
            Files = [file with { Tags = TagSets.Of(own.Title, own.Artist) }],
            GivenTags = TagSets.Of(given.Title, given.Artist),
        };
        return made with { Record = record };
    }

    /// <summary>Which track a file holds, without its peaks; null if it cannot be read.</summary>
    public async Task<(ulong Id, TrackFile File)?> IdentityOfAsync(TrackFile file)
    {
        try
        {
            using AudioReader reader = AudioReader.Open(file.Path, Hashed);
            float[] samples = new float[1 << 16];
            while (reader.Read(samples) > 0)
            {
                cancellation.ThrowIfCancellationRequested();
            }

            ulong id = await IdOfAsync(reader, file.Path).ConfigureAwait(false);
            AudioTags own = reader.ReadTags();
            return (id, file with { Tags = TagSets.Of(own.Title, own.Artist) });
        }
        catch (AudioException)
        {
            return null;
        }
    }

    // A stored id never changes, so a track that release 1 hashed in another way keeps what it got.
    private async Task<ulong> IdOfAsync(AudioReader reader, string path)
    {
        bool IsThisAudio(TrackRecord? record) =>
            record is not null
            && (record.Track.Duration - reader.Elapsed).Duration() < SameLength
            && record.Track.Path.Contains(Path.GetExtension(path), StringComparison.OrdinalIgnoreCase);

        TrackRecord?[] records = await catalog.FindAsync([reader.ContentHash, .. reader.ReadFormerHashes()]).ConfigureAwait(false);
        return (records[0] ?? Array.Find(records, IsThisAudio))?.Ref.Id ?? reader.ContentHash;
    }
}
