using Afp.Fingerprint.Sketching;
using Afp.Recognition.Queries;
using Afp.Storage.Parts.Sketches;

namespace Afp.Recognition.Retrieval.Cascade;

/// <summary>The cascade's second level: it scores a sweep's leads on the fine sketch, and settles their pitch and tempo.</summary>
internal sealed class CloseLook : IDisposable
{
    private const float VotesPerDeviation = 1000;

    // The sweep chose other notes, so its height still tells something.
    private const float SweepShare = 0.5f;

    // Half of this step moves the ends of ten seconds by a column.
    private const double TempoStep = 0.025;

    // The least that verifying still tries, to either side of the tempo that was settled on.
    private const double LeastTempoSlack = 0.008;

    // How much of the raw map is mixed into the learned one under guesses: more between the bins, where that one is borrowed.
    private const float OnBinsRawShare = 0.3f;
    private const float BetweenBinsRawShare = 0.5f;

    // Only the best place in each minute of a track is kept, so that a loop or a drone cannot fill the list.
    private const int FramesPerCandidate = 4096;

    private readonly int _frames;
    private readonly CloseTable[] _tableByGrid;

    public CloseLook(IndexQuery query)
    {
        bool isChanged = query.Guesses.Any(guess => guess.HasPitchSlack);
        CloseTable TableOf(int grid, float rawShare)
        {
            QueryView view = query.Window.View(grid);
            using var map = new BlurredMap(view.RawMap, view.Map(query.Map), new Blend(rawShare));
            return new CloseTable(map);
        }

        _frames = query.Window.Frames;
        _tableByGrid = isChanged ? [TableOf(0, OnBinsRawShare), TableOf(1, BetweenBinsRawShare)] : [TableOf(0, rawShare: 0)];
    }

    public async Task OfferAsync(LeadBatch batch, Scope scope, Shortlist shortlist, CancellationToken cancellation)
    {
        List<NoteRange> ranges = batch.Leads.ConvertAll(lead => RangeUnder(lead, batch.Tracks.TrackAt(lead.Track)));
        using Notes notes = await scope.ReadAsync(batch.Tracks, Sketch.Fine, ranges, cancellation).ConfigureAwait(false);
        var best = new Dictionary<(int Track, int Minute), Candidate>();
        foreach ((int place, Lead lead) in batch.Leads.Index())
        {
            (CloseFit fit, Guess guess) = Settle(lead, notes[place], ranges[place].Start / Sketch.NotesPerColumn);
            int votes = (int)(VotesPerDeviation * (fit.Height + (SweepShare * lead.Height)));
            (int, int) minute = (lead.Track, fit.CentreFrame / FramesPerCandidate);
            if (votes >= shortlist.LeastVotes && votes > best.GetValueOrDefault(minute).Votes)
            {
                best[minute] = new Candidate(batch.Tracks.TrackAt(lead.Track), fit.CentreFrame, guess, votes);
            }
        }

        foreach (Candidate candidate in best.Values)
        {
            shortlist.Offer(candidate);
        }
    }

    public void Dispose() => Array.ForEach(_tableByGrid, table => table.Dispose());

    private NoteRange RangeUnder(Lead lead, TrackRef track)
    {
        int halfFrames = (int)(((_frames / 2) + CloseTable.ReachFrames) * lead.Guess.Tempo * (1 + lead.Guess.TempoSlack));
        int columns = Sketch.Fine.Columns(track.Frames);
        int first = Math.Clamp((lead.CentreFrame - halfFrames) / Sketch.Fine.ColumnFrames, 0, columns);
        int end = Math.Clamp(Sketch.Fine.Columns(lead.CentreFrame + halfFrames), first, columns);
        return new NoteRange(lead.Track, first * Sketch.NotesPerColumn, (end - first) * Sketch.NotesPerColumn);
    }

    /// <summary>First the pitch, and then the tempo at that pitch.</summary>
    private (CloseFit Fit, Guess Guess) Settle(Lead lead, ReadOnlySpan<byte> notes, int firstColumn)
    {
        Guess rough = lead.Guess;
        Trial best = Try(notes, firstColumn, lead, rough.HalfBins, rough.Tempo);
        if (!rough.HasPitchSlack)
        {
            return (best.Fit, rough);
        }

        best = best.Or(Try(notes, firstColumn, lead, rough.HalfBins - 1, rough.Tempo));
        best = best.Or(Try(notes, firstColumn, lead, rough.HalfBins + 1, rough.Tempo));
        int halfBins = best.HalfBins;
        int steps = Math.Max(1, (int)Math.Round(rough.TempoSlack / TempoStep));
        double step = rough.TempoSlack / (steps + 0.5);
        for (int away = 1; away <= steps; away++)
        {
            best = best.Or(Try(notes, firstColumn, lead, halfBins, rough.Tempo * (1 - (away * step))));
            best = best.Or(Try(notes, firstColumn, lead, halfBins, rough.Tempo * (1 + (away * step))));
        }

        return (best.Fit, new Guess(halfBins, best.Tempo, TempoSlack: Math.Max(step / 2, LeastTempoSlack)));
    }

    private Trial Try(ReadOnlySpan<byte> notes, int firstColumn, Lead lead, int halfBins, double tempo) =>
        new(_tableByGrid[halfBins & 1].Fit(notes, firstColumn, lead.CentreFrame, new Warp(tempo, halfBins >> 1)), halfBins, tempo);

    private readonly record struct Trial(CloseFit Fit, int HalfBins, double Tempo)
    {
        public Trial Or(Trial other) => other.Fit.Height > Fit.Height ? other : this;
    }
}
