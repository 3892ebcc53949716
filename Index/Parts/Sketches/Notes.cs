using Afp.Dsp;
using Afp.Fingerprint.Sketching;

namespace Afp.Storage.Parts.Sketches;

/// <summary>Ranges of a segment's sketches, end to end in a pooled buffer.</summary>
internal sealed class Notes : IDisposable
{
    private readonly Pooled<byte> _bytes;
    private readonly int[] _starts;

    private Notes(IReadOnlyList<NoteRange> ranges)
    {
        _starts = new int[ranges.Count + 1];
        for (int i = 0; i < ranges.Count; i++)
        {
            _starts[i + 1] = _starts[i] + ranges[i].Length;
        }

        _bytes = new Pooled<byte>(_starts[^1]);
    }

    public ReadOnlySpan<byte> All => _bytes.Span;

    /// <summary>Those of one range.</summary>
    public Span<byte> this[int range] => _bytes.Span[_starts[range].._starts[range + 1]];

    public static async Task<Notes> ReadStoredAsync(
        Segment segment, Sketch sketch, IReadOnlyList<NoteRange> ranges, Reading reading, CancellationToken cancellation)
    {
        var notes = new Notes(ranges);
        SortedList<int, List<BlobPiece>> pieces = segment.Sketches.PiecesOf(sketch, ranges);
        bool Copy(int index, ReadOnlySpan<byte> blob) => notes.TryCopy(blob, pieces[index]);
        await segment.VisitAsync(SketchesKind.Instance, [.. pieces.Keys], Copy, reading, cancellation).ConfigureAwait(false);
        return notes;
    }

    /// <summary><paramref name="tracks"/> has the whole sketch of each range's track.</summary>
    public static Notes CopyOf(IReadOnlyList<byte[]> tracks, IReadOnlyList<NoteRange> ranges)
    {
        var notes = new Notes(ranges);
        for (int i = 0; i < ranges.Count; i++)
        {
            tracks[i].AsSpan(ranges[i].Start, ranges[i].Length).CopyTo(notes[i]);
        }

        return notes;
    }

    public void Dispose() => _bytes.Dispose();

    private bool TryCopy(ReadOnlySpan<byte> blob, List<BlobPiece> pieces)
    {
        foreach ((int start, int length, int target) in pieces)
        {
            if (start + length > blob.Length)
            {
                return false;
            }

            blob.Slice(start, length).CopyTo(_bytes.Span[target..]);
        }

        return true;
    }
}
