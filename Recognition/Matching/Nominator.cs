using System.Buffers;
using System.Runtime.InteropServices;
using Afp.Fingerprint;
using Afp.Storage;
using Afp.Storage.Segments;

namespace Afp.Recognition.Matching;

/// <summary>
/// Looks up a stage's keys and lets every posting vote for a place. A vote is larger the likelier the query's triple,
/// the rarer its key, and the more the query's map shows of the quad's fourth peak.
/// </summary>
internal sealed class Nominator(Snapshot snapshot, QueryWindow window, SearchStage stage, Func<TrackRef, bool>? wanted) : IDisposable
{
    // Guesses are looked up together until they have this many keys: few round trips, and bounded memory.
    private const int KeysPerLookUp = 8192;
    private const float VotesPerNat = 16;

    // A vote is a log-likelihood ratio, with shares below one because a query's triples share their peaks.
    private const float BaseNats = 3;
    private const float LeastNats = 1;
    private const float ChanceShare = 0.3f;
    private const float WitnessShare = 0.5f;
    private const float StrongestWitness = 5;

    // Keys with more postings are passed over. The fixed part lets a track loop, or be there in several versions.
    private const double CommonestPerHour = 0.5;
    private const int CommonestInAny = 200;

    private readonly Shortlist _shortlist = new(stage.Candidates, wanted);
    private readonly VoteTable _votes = VoteTable.Rent();
    private readonly List<Probe> _probes = [];
    private readonly List<(Guess Guess, Range Probes)> _pending = [];

    public async Task<List<Nomination>> RunAsync()
    {
        foreach (Guess guess in stage.Guesses)
        {
            int first = _probes.Count;
            QueryView view = window.View(guess.HalfBins & 1);
            view.Triples(stage.Lens).AddProbes(guess.Triples, guess.HalfBins >> 1, (float)guess.Tempo, view.RawMap.Bins, _probes);
            _pending.Add((guess, first.._probes.Count));
            if (_probes.Count >= KeysPerLookUp || ReferenceEquals(guess, stage.Guesses[^1]))
            {
                await LookUpAsync().ConfigureAwait(false);
            }
        }

        return _shortlist.Best();
    }

    public void Dispose() => _votes.Dispose();

    private async Task LookUpAsync()
    {
        int count = _probes.Count, segments = snapshot.Segments.Count;
        int[] keys = ArrayPool<int>.Shared.Rent(count);
        PostingRun[] runs = ArrayPool<PostingRun>.Shared.Rent(count * segments);
        for (int i = 0; i < count; i++)
        {
            keys[i] = _probes[i].Key;
        }

        for (int segment = 0; segment < segments; segment++)
        {
            await snapshot.Segments[segment].Segment.FindAsync(keys.AsMemory(0, count), runs.AsMemory(segment * count, count)).ConfigureAwait(false);
        }

        Vote(runs.AsSpan(0, count * segments));
        runs.AsSpan(0, count * segments).Clear();
        ArrayPool<PostingRun>.Shared.Return(runs);
        ArrayPool<int>.Shared.Return(keys);
        _probes.Clear();
        _pending.Clear();
    }

    private void Vote(ReadOnlySpan<PostingRun> runs)
    {
        Span<Probe> probes = CollectionsMarshal.AsSpan(_probes);
        using var worths = new Dsp.Pooled<float>(probes.Length);
        int commonest = (int)(CommonestPerHour * snapshot.Hours) + CommonestInAny;
        for (int i = 0; i < probes.Length; i++)
        {
            int postings = 0;
            for (int at = i; at < runs.Length; at += probes.Length)
            {
                postings += runs[at].Count;
            }

            // A key this common says almost nothing, and would cost the most.
            worths.Span[i] = postings == 0 || postings > commonest ? float.NaN
                : BaseNats + (ChanceShare * probes[i].LogChance) - MathF.Log((postings + 1) / ((float)snapshot.Hours + 3));
        }

        foreach ((Guess guess, Range range) in _pending)
        {
            for (int segment = 0; segment < snapshot.Segments.Count; segment++)
            {
                Count(snapshot.Segments[segment], guess, probes[range], worths.Span[range], runs.Slice(segment * probes.Length, probes.Length)[range]);
            }
        }
    }

    private void Count(SegmentView segment, Guess guess, ReadOnlySpan<Probe> probes, ReadOnlySpan<float> worths, ReadOnlySpan<PostingRun> runs)
    {
        QueryView view = window.View(guess.HalfBins & 1);
        ScoreMap map = stage.Lens == Lens.Learned ? view.BestMap : view.RawMap;
        ReadOnlySpan<float> evidence = map.Values;
        PageLayout layout = segment.Segment.Layout;
        Span<int> witnessShift = stackalloc int[(Witness.None >> 6) + 1];
        for (int i = 0; i < witnessShift.Length; i++)
        {
            witnessShift[i] = (int)((Witness.Frames(i << 6) + 1) / guess.Tempo);
        }

        // The less sure the tempo, the further apart the votes for one place fall.
        int cellBits = guess.TempoSlack > 0.01 ? 4 : 2;
        _votes.Reset(segment.Info.Positions >> cellBits);
        for (int i = 0; i < runs.Length; i++)
        {
            (byte[]? page, int first, int count) = float.IsNaN(worths[i]) ? default : runs[i];
            int toCentre = (int)Math.Round(((window.Frames / 2) - probes[i].RootFrame) * guess.Tempo), root = map.Place(probes[i].RootFrame, probes[i].RootBin);
            for (int index = first; index < first + count; index++)
            {
                Posting posting = layout.At(page!, index);
                int place = root + (Witness.Bins(posting.Witness) * map.Stride) + witnessShift[posting.Witness >> 6];
                float seen = posting.Witness != Witness.None && (uint)place < (uint)evidence.Length ? evidence[place] : 0;
                float nats = Math.Max(worths[i], LeastNats) + (WitnessShare * float.MinNative(seen, StrongestWitness));
                if (nats > LeastNats)
                {
                    _votes.Add((posting.Position + toCentre) >> cellBits, float.ConvertToIntegerNative<int>(VotesPerNat * nats));
                }
            }
        }

        _votes.FindLeaders(_shortlist.LeastVotes, (cell, votes) =>
        {
            _shortlist.Offer(segment, (cell << cellBits) + (1 << (cellBits - 1)), guess, votes);
            return _shortlist.LeastVotes;
        });
    }
}
