using System.Buffers;
using System.Numerics;

namespace Afp.Recognition.Matching;

/// <summary>Sums votes for cells of a time line: an open hash table that is cleared and reused.</summary>
internal sealed class VoteTable : IDisposable
{
    private Slot[] _slots = ArrayPool<Slot>.Shared.Rent(16);
    private int _bits;

    public ReadOnlySpan<Slot> Slots => _slots.AsSpan(0, 1 << _bits);

    /// <summary>Empties the table, and makes room for this many different cells.</summary>
    public void Reset(int cells)
    {
        _bits = BitOperations.Log2((uint)cells + (uint)(cells / 2) + 8) + 1;
        if (_slots.Length < 1 << _bits)
        {
            ArrayPool<Slot>.Shared.Return(_slots);
            _slots = ArrayPool<Slot>.Shared.Rent(1 << _bits);
        }

        _slots.AsSpan(0, 1 << _bits).Clear();
    }

    /// <summary>Votes are whole numbers above zero, so that their order cannot change a sum.</summary>
    public void Add(int cell, int votes)
    {
        ref Slot slot = ref Find(cell);
        slot = new(cell, slot.Votes + votes);
    }

    public int Votes(int cell) => Find(cell).Votes;

    public void Dispose() => ArrayPool<Slot>.Shared.Return(_slots);

    // Neighbouring cells mostly share a cache line, since they are read together.
    private ref Slot Find(int cell)
    {
        int mask = (1 << _bits) - 1, at = ((int)(((uint)(cell >> 2) * 0x9E3779B1u) >> (32 - _bits)) + cell) & mask;
        while (_slots[at].Votes != 0 && _slots[at].Cell != cell)
        {
            at = (at + 1) & mask;
        }

        return ref _slots[at];
    }

    internal readonly record struct Slot(int Cell, int Votes);
}
