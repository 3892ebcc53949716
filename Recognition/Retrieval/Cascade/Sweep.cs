using Afp.Fingerprint.Sketching;
using Afp.Recognition.Queries;
using Afp.Storage.Parts.Sketches;

namespace Afp.Recognition.Retrieval.Cascade;

/// <summary>A place that a sweep found.</summary>
/// <param name="Track">Its track's index in the segment's table.</param>
/// <param name="CentreFrame">The track's frame at the middle of the window, to within a column.</param>
/// <param name="Guess">The change of pitch and tempo.</param>
/// <param name="Height">How far it stands above chance, in standard deviations.</param>
internal readonly record struct Lead(int Track, int CentreFrame, Guess Guess, float Height);

/// <summary>The leads in one batch of tracks.</summary>
internal sealed record LeadBatch(TrackBatch Tracks, List<Lead> Leads);

/// <summary>The cascade's first level: it scores a window at every place in the catalogue, under every guess, on a rough sketch.</summary>
internal sealed class Sweep : IDisposable
{
    // Five seconds. A shorter window has too few coarse columns to tell places apart.
    private const int LeastCoarseFrames = 312;

    // Up to this size, a sweep under guesses can afford the medium sketch and all of the query. That costs five times as much.
    private const double SmallCatalogHours = 50;
    private const int LavishPanelsPerWeight = 3;

    private static readonly Blend Unchanged = new(RawShare: 0.1f);

    // Of the blends that were tried on changed recordings, this one kept the most true places.
    private static readonly Blend UnderGuesses = new(RawShare: 0.75f, HeldShare: 0.15f);

    private readonly Sketch _sketch;
    private readonly int _panelsPerWeight;
    private readonly (Guess[] Guesses, SweepTable Table)[] _bands;

    public Sweep(IndexQuery query, double catalogHours)
    {
        QueryView view = query.Window.View(0);
        bool hasManyGuesses = query.Guesses.Count > 1;
        bool isLavish = query.Budget.IsThorough || catalogHours <= SmallCatalogHours;
        _panelsPerWeight = isLavish ? LavishPanelsPerWeight : 1;
        _sketch = hasManyGuesses && !isLavish && query.Window.Frames >= LeastCoarseFrames ? Sketch.Coarse : Sketch.Medium;
        using var map = new BlurredMap(view.RawMap, view.Map(query.Map), hasManyGuesses ? UnderGuesses : Unchanged);
        IEnumerable<Guess[]> bands = query.Guesses.GroupBy(guess => guess.Weight).SelectMany(alike => alike.Chunk(WarpTable.Warps));
        _bands = [.. bands.Select(band => (band, TableOf(band, map)))];
    }

    /// <summary>At least so many of the highest places, if there are as many.</summary>
    public async Task<LeadBatch[]> RunAsync(Scope scope, int wanted, CancellationToken cancellation)
    {
        var bar = new RisingBar(wanted);
        LeadBatch[] batches = [.. from tracks in await scope.ReadBatchesAsync(cancellation).ConfigureAwait(false) select new LeadBatch(tracks, [])];
        await scope.ForEachAsync(batches, async batch =>
        {
            using Notes notes = await scope.ReadAsync(batch.Tracks, _sketch, batch.Tracks.WholeRanges(_sketch), cancellation).ConfigureAwait(false);
            Scan(batch, notes, bar.Height);
            bar.Count(batch.Leads);
        }, cancellation).ConfigureAwait(false);

        float leastHeight = bar.Height;
        Array.ForEach(batches, batch => batch.Leads.RemoveAll(lead => lead.Height < leastHeight));
        return Array.FindAll(batches, batch => batch.Leads.Count > 0);
    }

    public void Dispose() => Array.ForEach(_bands, band => band.Table.Dispose());

    private SweepTable TableOf(Guess[] band, BlurredMap map)
    {
        double columns = map.Frames * band.Average(guess => guess.Tempo) / _sketch.ColumnFrames;
        if (band is [Guess only])
        {
            return new OffsetTable(map, _sketch, map.Frames / 2, (int)columns + 2, only.Warp);
        }

        // Each panel costs a pass over the catalogue, so likelier guesses get more of them.
        int panels = Math.Clamp((int)Math.Round(columns / WarpTable.PanelColumns), 1, _panelsPerWeight * band[0].Weight);
        return new WarpTable(map, _sketch, panels, Array.ConvertAll(band, guess => guess.Warp));
    }

    // Table by table, so that each stays in the processor's first cache.
    private void Scan(LeadBatch batch, Notes notes, float leastHeight)
    {
        var hits = new List<SweepHit>();
        foreach ((Guess[] guesses, SweepTable table) in _bands)
        {
            foreach ((int place, int track) in batch.Tracks.Indexes.Index())
            {
                table.Scan(notes[place], batch.Tracks.TrackAt(track).Frames, leastHeight, hits);
                foreach (SweepHit hit in hits)
                {
                    batch.Leads.Add(new Lead(track, hit.CentreFrame, guesses[hit.Warp], hit.Height));
                }
            }
        }
    }
}
