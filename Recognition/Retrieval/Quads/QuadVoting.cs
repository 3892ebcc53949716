using System.Numerics;
using Afp.Dsp;
using Afp.Recognition.Queries;
using Afp.Storage.Parts.Postings;
using Afp.Storage.Segments;

namespace Afp.Recognition.Retrieval.Quads;

/// <summary>
/// Looks up keys and lets every posting vote for a place. A vote is larger the likelier the query's triple, the rarer
/// its key, and the more the query's map shows of the quad's fourth peak.
/// </summary>
internal sealed class QuadVoting(Snapshot snapshot, Func<TrackRef, bool>? filter, Shortlist shortlist) : IDisposable
{
    private const float VotesPerNat = 16;

    // A vote is a log-likelihood ratio, with shares below one because a query's triples share their peaks.
    private const float BaseNats = 3;
    private const float LeastNats = 1;
    private const float ChanceShare = 0.3f;
    private const float FourthPeakShare = 0.5f;
    private const float StrongestFourthPeak = 5;

    // Keys with more postings are passed over. The fixed part lets a track loop, or be there in several versions.
    private const double CommonestPerHour = 0.5;
    private const int CommonestInAny = 200;

    // Keeps every key of a tiny catalogue from looking common.
    private const float PriorHours = 3;

    private readonly VoteTable _votes = VoteTable.Rent();
    private readonly List<QueryKey> _pending = [];
    private readonly List<Batch> _batches = [];

    /// <summary>Whether no key is passed over. The theme of a thousand episodes has only common ones.</summary>
    public bool CountsCommonKeys { get; init; }

    public int PendingKeys => _pending.Count;

    /// <summary>Queues the keys that the best <paramref name="count"/> triples have under a guess.</summary>
    public void Add(Guess guess, ScoreMap map, QueryTriples triples, int count)
    {
        int first = _pending.Count;
        triples.AddKeys(count, guess.BinShift, (float)guess.Tempo, map.Bins, _pending);
        _batches.Add(new Batch(guess, map, first.._pending.Count));
    }

    /// <summary>Looks up the queued keys, and offers the places with the most votes to the shortlist.</summary>
    public async Task LookUpAsync(CancellationToken cancellation)
    {
        int count = _pending.Count;
        using var keys = new Pooled<int>(count);
        for (int i = 0; i < count; i++)
        {
            keys.Span[i] = _pending[i].Key;
        }

        // The runs of all keys in the first segment, then in the second, and so on.
        using var runs = new Pooled<PostingRun>(count * snapshot.Segments.Count);
        Task FindAsync(SegmentView view, int index) =>
            view.Segment.Postings.FindAsync(keys.Memory, runs.Memory.Slice(index * count, count), cancellation);

        // All at once, so that the pages that they lack cost one round trip.
        await Task.WhenAll(snapshot.Segments.Select(FindAsync)).ConfigureAwait(false);
        Vote(runs.Span);

        // Otherwise the pool would keep the runs' pages alive.
        runs.Span.Clear();
        _pending.Clear();
        _batches.Clear();
    }

    public void Dispose() => _votes.Dispose();

    private void Vote(ReadOnlySpan<PostingRun> runs)
    {
        ReadOnlySpan<QueryKey> queryKeys = CollectionsMarshal.AsSpan(_pending);
        using var keyNats = new Pooled<float>(queryKeys.Length);
        WeighKeys(queryKeys, runs, keyNats.Span);
        foreach (Batch batch in _batches)
        {
            for (int segment = 0; segment < snapshot.Segments.Count; segment++)
            {
                ReadOnlySpan<PostingRun> inSegment = runs.Slice(segment * queryKeys.Length, queryKeys.Length);
                Count(snapshot.Segments[segment], batch, queryKeys[batch.Keys], keyNats.Span[batch.Keys], inSegment[batch.Keys]);
            }
        }
    }

    /// <summary>What a posting of each key is worth before its fourth peak is looked for; NaN for a key that is passed over.</summary>
    private void WeighKeys(ReadOnlySpan<QueryKey> queryKeys, ReadOnlySpan<PostingRun> runs, Span<float> nats)
    {
        int commonest = CountsCommonKeys ? int.MaxValue : (int)(CommonestPerHour * snapshot.Hours) + CommonestInAny;
        for (int i = 0; i < queryKeys.Length; i++)
        {
            int postings = 0;
            for (int at = i; at < runs.Length; at += queryKeys.Length)
            {
                postings += runs[at].Count;
            }

            // A key this common says almost nothing, and would cost the most.
            if (postings == 0 || postings > commonest)
            {
                nats[i] = float.NaN;
                continue;
            }

            float postingsPerHour = (postings + 1) / ((float)snapshot.Hours + PriorHours);
            nats[i] = Math.Max(BaseNats + (ChanceShare * queryKeys[i].LogChance) - MathF.Log(postingsPerHour), LeastNats);
        }
    }

    private void Count(SegmentView segment, Batch batch, ReadOnlySpan<QueryKey> queryKeys, ReadOnlySpan<float> keyNats, ReadOnlySpan<PostingRun> runs)
    {
        (Guess guess, ScoreMap map, _) = batch;
        ReadOnlySpan<float> evidence = map.Values;
        PageLayout layout = segment.Segment.Postings.Layout;
        Span<int> fourthFrames = stackalloc int[FourthPeak.TimeSteps];
        for (int step = 0; step < fourthFrames.Length; step++)
        {
            fourthFrames[step] = (int)(FourthPeak.MiddleFrames(step) / guess.Tempo);
        }

        // Votes are summed in cells of 4 frames, or of 16 where an unsure tempo scatters them.
        int cellBits = guess.IsRough ? 4 : 2;

        // Room for any position that a posting can hold, and not only those that it should.
        _votes.Reset((int)(BitOperations.RoundUpToPowerOf2((uint)segment.Info.Positions) >> cellBits));
        for (int i = 0; i < runs.Length; i++)
        {
            (byte[]? page, int first, int count) = runs[i];
            if (page is null || float.IsNaN(keyNats[i]))
            {
                continue;
            }

            int rootToCentre = (int)Math.Round(((map.Frames / 2) - queryKeys[i].RootFrame) * guess.Tempo);
            int root = map.IndexOf(queryKeys[i].RootFrame, queryKeys[i].RootBin);
            for (int index = first; index < first + count; index++)
            {
                Posting posting = layout.At(page, index);
                int fourthPeak = root + (FourthPeak.Bins(posting.FourthPeak) * map.Stride) + fourthFrames[FourthPeak.TimeStep(posting.FourthPeak)];
                bool isOnMap = posting.FourthPeak != FourthPeak.None && (uint)fourthPeak < (uint)evidence.Length;
                float seen = isOnMap ? evidence[fourthPeak] : 0;
                float nats = keyNats[i] + (FourthPeakShare * float.MinNative(seen, StrongestFourthPeak));
                if (nats > LeastNats)
                {
                    _votes.Add((posting.Position + rootToCentre) >> cellBits, float.ConvertToIntegerNative<int>(VotesPerNat * nats));
                }
            }
        }

        OfferLeaders(segment, guess, cellBits);
    }

    private void OfferLeaders(SegmentView segment, Guess guess, int cellBits) => _votes.FindLeaders(shortlist.LeastVotes, (cell, votes) =>
    {
        int middleOfCell = (cell << cellBits) + (1 << (cellBits - 1));
        TrackTable table = segment.Segment.Table;
        int index = table.IndexAt(middleOfCell);
        TrackRef track = table.Tracks[index];
        if (segment.IsLive(track) && (filter is null || filter(track)))
        {
            shortlist.Offer(new Candidate(track, middleOfCell - table.Start(index), guess, votes));
        }

        return shortlist.LeastVotes;
    });

    /// <summary>The look-ups of one guess, and the map on which their fourth peaks are looked for.</summary>
    private sealed record Batch(Guess Guess, ScoreMap Map, Range Keys);
}
