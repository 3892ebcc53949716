using Afp.Augment;
using Afp.Augment.Sounds;
using Afp.Storage;
using Afp.Storage.Segments;
using Afp.Storage.Stores;
using NAudio.Wave;

namespace Afp.Tests.Shared.Fuzzing;

/// <summary>
/// Rounds for what a catalogue stores. Most mangled values get a fresh checksum, so that they reach the parser; they
/// must not crash it. The rest are damage as it really comes, and must not change an answer.
/// </summary>
internal sealed class CatalogFuzzing(MemoryStore sound, byte[] export)
{
    private const int Rate = Scratch.SampleRate;
    private const double SealedShare = 0.8;
    private const int ExportHeadBytes = 16;

    private static readonly float[][] Music = [.. Enumerable.Range(1, 4).Select(seed => GeneratedMusic.Make(seed, 6))];

    private readonly Manifest _manifest = Manifest.Parse(sound.Manifest!, sound.Name);

    public static async Task<CatalogFuzzing> CreateAsync()
    {
        var store = new MemoryStore("fuzzed.afp");
        var catalog = new Catalog(store);
        for (int number = 0; number < 3; number++)
        {
            await AddAsync(catalog, number);
        }

        using var export = new MemoryStream();
        await catalog.ExportAsync(export);
        return new CatalogFuzzing(store, export.ToArray());
    }

    /// <summary>The manifest, or a track's record.</summary>
    public Task ManifestAsync(Random random) => SpoilAsync(random, (store, spoil) =>
    {
        if (random.Chance(0.7))
        {
            store.Manifest = spoil(store.Manifest!, 0);
            return;
        }

        ulong id = random.Pick([.. store.Tracks.Keys]);
        store.Tracks[id] = spoil(store.Tracks[id], (long)id);
    });

    /// <summary>A page of the index, or its table of tracks.</summary>
    public Task PagesAsync(Random random) => SpoilAsync(random, (store, spoil) =>
    {
        SegmentInfo segment = random.Pick(_manifest.Segments);
        BlobKey key = random.Pick(BlobKey.Range(segment.Group, 0, segment.PageCount + 1));
        store.Blobs[key] = spoil(store.Blobs[key], segment.Salt + (key == segment.TableKey ? 0 : key.Index));
    });

    public Task PeaksAsync(Random random) => SpoilAsync(random, (store, spoil) =>
    {
        (ulong id, byte[] record) = random.Pick([.. store.Tracks]);
        TrackRef track = TrackRecord.Parse(id, record)!.Ref;
        BlobKey key = track.PeakKeys()[0];
        store.Blobs[key] = spoil(store.Blobs[key], PeakCache.Seed(track, 0));
    });

    public async Task ExportAsync(Random random)
    {
        bool isSealed = random.Chance(SealedShare);
        var store = new MemoryStore("fuzzed.afp");
        await new Catalog(store).ImportAsync(new MemoryStream(isSealed ? WithOneRecordForged(random) : Mangler.Mangle(export, random)));
        await UseAsync(store, mustBeRight: !isSealed);
    }

    private static async Task AddAsync(Catalog catalog, int number)
    {
        using var wav = new MemoryStream();
        using (var writer = new WaveFileWriter(wav, WaveFormat.CreateIeeeFloatWaveFormat(Rate, 1)))
        {
            writer.WriteSamples(Music[number], 0, Music[number].Length);
        }

        wav.Position = 0;
        using var recognizer = new Recognizer(catalog);
        await recognizer.IngestAsync(wav, $"{number}.wav");
    }

    private static byte[] Forge(byte[] value, long seed, Random random) =>
        Sealed.Seal([.. Mangler.Mangle(value[..^Sealed.ChecksumBytes], random), .. new byte[Sealed.ChecksumBytes]], seed);

    /// <summary>Does all that reads the stored values. A refusal of one use does not spare the others.</summary>
    private static async Task UseAsync(MemoryStore store, bool mustBeRight)
    {
        var catalog = new Catalog(store);
        using var recognizer = new Recognizer(catalog, new() { Denoise = false, Threads = 1 });
        async Task IdentifyAsync(int number, string? title)
        {
            IReadOnlyList<Match> matches = await recognizer.IdentifyAsync(Music[number].AsMemory(Rate, 2 * Rate), Rate);
            if (mustBeRight && matches.Select(match => match.Track.Title).FirstOrDefault() != title)
            {
                throw new WrongAnswerException($"track {number} was not answered as before");
            }
        }

        Func<Task>[] uses =
        [
            () => catalog.GetStatsAsync(), () => catalog.SearchAsync("wav"), () => IdentifyAsync(1, "1"), () => IdentifyAsync(3, null),
            () => catalog.ExportAsync(Stream.Null), () => catalog.CheckAsync(), () => AddAsync(catalog, 3),
            async () => await catalog.RemoveAsync((await catalog.SearchAsync(null, limit: 2)).Tracks.Select(track => track.Id)),
            () => catalog.CheckAsync(repair: true),
        ];
        Exception? refusal = null;
        foreach (Func<Task> use in uses)
        {
            try
            {
                await use();
            }
            catch (Exception failure) when (Fuzzer.IsClear(failure))
            {
                refusal = failure;
            }
        }

        if (refusal is not null)
        {
            throw refusal;
        }
    }

    private Task SpoilAsync(Random random, Action<MemoryStore, Func<byte[], long, byte[]>> spoilOne)
    {
        bool isSealed = random.Chance(SealedShare);
        MemoryStore store = sound.Copy();
        spoilOne(store, (value, seed) => isSealed ? Forge(value, seed, random) : Mangler.Mangle(value, random));
        return UseAsync(store, mustBeRight: !isSealed);
    }

    private byte[] WithOneRecordForged(Random random)
    {
        List<byte> forged = [.. export[..ExportHeadBytes]];
        int chosen = random.Next(sound.Tracks.Count + 1);
        for (int at = ExportHeadBytes, number = 0; at < export.Length; number++)
        {
            byte[] record = export.AsSpan(at + sizeof(int), BitConverter.ToInt32(export, at)).ToArray();
            at += sizeof(int) + record.Length;
            record = number == chosen ? Forge(record, number, random) : record;
            forged.AddRange([.. BitConverter.GetBytes(record.Length), .. record]);
        }

        return [.. forged];
    }
}
