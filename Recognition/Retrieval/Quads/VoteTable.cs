namespace Afp.Recognition.Retrieval.Quads;

/// <summary>Hears of a cell that leads its neighbours, and returns the fewest votes that are still of interest.</summary>
internal delegate int LeaderFound(int cell, int votes);

/// <summary>
/// Sums votes for the cells of a time line that is far larger than the processor's caches. Votes are first dealt into
/// blocks, and each block is then summed in a small array.
/// </summary>
internal sealed class VoteTable : IDisposable
{
    private const int BlockBits = 14;
    private const int BlockCells = 1 << BlockBits;
    private const int Reported = 1 << 30;

    private static readonly ConcurrentBag<VoteTable> Idle = [];

    // A block's cells lie in slots 1 to BlockCells, between copies of the neighbouring blocks' nearest cells.
    private readonly int[] _sums = new int[BlockCells + 2];
    private (uint[] Votes, int Count)[] _blocks = [];

    public static VoteTable Rent() => Idle.TryTake(out VoteTable? table) ? table : new();

    /// <summary>Empties the table, and makes room for a time line of this many cells.</summary>
    public void Reset(int cells)
    {
        int before = _blocks.Length;
        Array.Resize(ref _blocks, Math.Max(before, (cells >> BlockBits) + 3));
        for (int block = 0; block < _blocks.Length; block++)
        {
            _blocks[block] = (block < before ? _blocks[block].Votes : [], 0);
        }
    }

    /// <summary>Votes are whole numbers, so that their order cannot change a sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int cell, int votes)
    {
        int block = (cell >> BlockBits) + 1;
        int slot = (cell & (BlockCells - 1)) + 1;
        Append(block, slot, votes);
        if (slot == 1)
        {
            Append(block - 1, BlockCells + 1, votes);
        }
        else if (slot == BlockCells)
        {
            Append(block + 1, 0, votes);
        }
    }

    /// <summary>Reports each cell together with its better neighbour, since the true place may lie on their border.</summary>
    public void FindLeaders(int leastVotes, LeaderFound found)
    {
        Span<int> sums = _sums;
        for (int block = 1; block < _blocks.Length; block++)
        {
            ReadOnlySpan<uint> votes = _blocks[block].Votes.AsSpan(0, _blocks[block].Count);
            foreach (uint vote in votes)
            {
                sums[(int)(vote >> 16)] += (ushort)vote;
            }

            foreach (uint vote in votes)
            {
                int slot = (int)(vote >> 16);
                int own = sums[slot];
                bool isCopy = (uint)(slot - 1) >= BlockCells;
                if (2L * own < leastVotes || own >= Reported || isCopy)
                {
                    continue;
                }

                sums[slot] |= Reported;
                int before = sums[slot - 1] & ~Reported;
                int after = sums[slot + 1] & ~Reported;
                int pair = own + Math.Max(before, after);
                bool leads = before < own && after <= own;
                if (leads && pair >= leastVotes)
                {
                    leastVotes = found(((block - 1) << BlockBits) + slot - 1, pair);
                }
            }

            foreach (uint vote in votes)
            {
                sums[(int)(vote >> 16)] = 0;
            }
        }
    }

    public void Dispose() => Idle.Add(this);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(int block, int slot, int votes)
    {
        ref (uint[] Votes, int Count) list = ref _blocks[block];
        if (list.Count == list.Votes.Length)
        {
            Array.Resize(ref list.Votes, Math.Max(16, 2 * list.Count));
        }

        list.Votes[list.Count++] = (uint)((slot << 16) | votes);
    }
}
