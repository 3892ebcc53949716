using Afp.Storage.Writing;

namespace Afp.Storage.Maintenance;

/// <summary>Moves tracks between a catalogue and an export.</summary>
internal sealed class Transfer(CatalogReader reader)
{
    public async Task<int> ExportAsync(Stream output, TagFilter? filter, CancellationToken cancellation)
    {
        Manifest manifest = await reader.ReadManifestAsync(cancellation).ConfigureAwait(false);
        ExportFile.WriteStart(output, manifest.Settings);
        int count = 0;
        List<TrackRecord> records = await reader.ListAsync(filter, cancellation).ConfigureAwait(false);
        foreach (List<TrackRecord> batch in Batches.Of(records, record => record.Ref))
        {
            cancellation.ThrowIfCancellationRequested();
            foreach (FingerprintedTrack track in await reader.ReadPeaksAsync(batch, cancellation).ConfigureAwait(false))
            {
                count++;
                ExportFile.WriteTrack(output, count, track);
            }
        }

        ExportFile.WriteEnd(output, count);
        return count;
    }

    public async Task<ImportResult> ImportAsync(Stream input, string name, CancellationToken cancellation)
    {
        ExportHead exported = ExportFile.ReadStart(input, name);

        // All of it is checked first, so that a damaged export changes nothing.
        long start = input.Position;
        foreach (FingerprintedTrack _ in ExportFile.ReadTracks(input, name, exported))
        {
            cancellation.ThrowIfCancellationRequested();
        }

        Manifest manifest = await reader.ReadManifestAsync(cancellation).ConfigureAwait(false);
        FingerprintSettings settings = manifest.Segments.Count > 0 ? manifest.Settings : exported.Settings;
        if (settings.Cqt != exported.Settings.Cqt)
        {
            throw new CatalogException(name, $"the export was made with other CQT settings than {reader.Store.Name}; import it into a new catalogue");
        }

        input.Position = start;
        return await AddAllAsync(ExportFile.ReadTracks(input, name, exported).Select(AsImported), settings, cancellation).ConfigureAwait(false);
    }

    // Its paths may be those of another machine.
    private static FingerprintedTrack AsImported(FingerprintedTrack track) =>
        track with { Record = track.Record with { ImportedPath = track.Record.ImportedPath ?? track.Record.Track.Path } };

    private async Task<ImportResult> AddAllAsync(IEnumerable<FingerprintedTrack> tracks, FingerprintSettings settings, CancellationToken cancellation)
    {
        var writer = new CatalogWriter(reader, Workload.Bulk, cancellation);
        int added = 0;
        int present = 0;
        foreach (List<FingerprintedTrack> batch in Batches.Of(tracks, track => track.Record.Ref))
        {
            cancellation.ThrowIfCancellationRequested();
            var addition = new Addition(batch, settings);
            await writer.WriteAsync(addition).ConfigureAwait(false);
            added += addition.Results.Count(track => track.IsNew);
            present += addition.Results.Count(track => !track.IsNew);
        }

        await writer.FinishAsync().ConfigureAwait(false);
        return new ImportResult(added, present);
    }
}
