using Afp.Fingerprint;

namespace Afp.Storage.Maintenance;

/// <summary>Moves tracks between a catalogue and an export.</summary>
internal sealed class Transfer(CatalogReader reader)
{
    public async Task<int> ExportAsync(Stream output, CancellationToken cancellation)
    {
        Manifest manifest = await reader.ReadManifestAsync().ConfigureAwait(false);
        ExportFile.WriteStart(output, manifest.Settings);
        int count = 0;
        List<TrackRecord> records = await reader.ListAsync().ConfigureAwait(false);
        foreach (List<TrackRecord> batch in Batches.Of(records, record => record.Ref))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach ((TrackRecord record, FingerprintedTrack? track) in batch.Zip(await PeakCache.ReadWholeAsync(reader.Store, batch).ConfigureAwait(false)))
            {
                if (track is not null)
                {
                    ExportFile.WriteTrack(output, ++count, track);
                }
                else if ((await reader.FindAsync([record.Ref.Id]).ConfigureAwait(false))[0]?.Ref == record.Ref)
                {
                    // Had it only been removed meanwhile, its record would be gone too.
                    throw CatalogException.Damage(reader.Store.Name, "a track's peaks are lost");
                }
            }
        }

        ExportFile.WriteEnd(output, count);
        return count;
    }

    public async Task<ImportResult> ImportAsync(Stream input, string name, CancellationToken cancellation)
    {
        FingerprintSettings settings = ExportFile.ReadStart(input, name);

        // All of it is checked first, so that a damaged export changes nothing.
        long start = input.Position;
        foreach (FingerprintedTrack _ in ExportFile.ReadTracks(input, name, settings))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        Manifest manifest = await reader.ReadManifestAsync().ConfigureAwait(false);
        if (manifest.Segments.Count > 0 && manifest.Settings.Cqt != settings.Cqt)
        {
            throw new CatalogException(name, $"the export was made with other CQT settings than {reader.Store.Name}; import it into a new catalogue");
        }

        input.Position = start;
        (int added, int known) = (0, 0);
        foreach (List<FingerprintedTrack> batch in Batches.Of(ExportFile.ReadTracks(input, name, settings), track => track.Record.Ref))
        {
            cancellation.ThrowIfCancellationRequested();
            StoredTrack[] stored = await new CatalogWriter(reader).AddAsync(batch, manifest.Segments.Count > 0 ? manifest.Settings : settings).ConfigureAwait(false);
            (added, known) = (added + stored.Count(track => track.IsNew), known + stored.Count(track => !track.IsNew));
            await new Compactor(reader).CompactAsync(Compactor.Lazily, cancellation).ConfigureAwait(false);
        }

        await new Compactor(reader).CompactAsync(Compactor.Thoroughly, cancellation).ConfigureAwait(false);
        return new ImportResult(added, known);
    }
}
