using Afp.Fingerprint.Sketching;

namespace Afp.Storage.Parts.Sketches;

/// <summary>Some bytes of one track's sketch.</summary>
/// <param name="Track">Its index in the segment's table.</param>
/// <param name="Start">Counted from the track's first byte.</param>
/// <param name="Length">How many.</param>
internal readonly record struct NoteRange(int Track, int Start, int Length);

/// <summary>
/// Where a segment's sketches lie. Those of one resolution follow each other in the table's order, and are cut into blobs of one
/// size. Each resolution begins a new blob.
/// </summary>
internal sealed class SketchLayout
{
    /// <summary>With its checksum, a blob just fits one page of the catalogue's file, and so can be read where it lies.</summary>
    public const int BlobBytes = 32_704;

    // For each resolution: where each track starts, and where the last one ends.
    private readonly Dictionary<Sketch, int[]> _starts = [];

    public SketchLayout(TrackTable table)
    {
        int end = 0;
        foreach (Sketch sketch in Stored)
        {
            int[] starts = new int[table.Tracks.Count + 1];
            starts[0] = (end + BlobBytes - 1) / BlobBytes * BlobBytes;
            for (int track = 0; track < table.Tracks.Count; track++)
            {
                starts[track + 1] = starts[track] + sketch.Bytes(table.Tracks[track].Frames);
            }

            _starts[sketch] = starts;
            end = starts[^1];
        }
    }

    public static IReadOnlyList<Sketch> Stored { get; } = [Sketch.Coarse, Sketch.Medium, Sketch.Fine];

    /// <summary>For each blob that the ranges touch, what is to be copied from it if they are laid end to end.</summary>
    public SortedList<int, List<BlobPiece>> PiecesOf(Sketch sketch, IReadOnlyList<NoteRange> ranges)
    {
        int[] starts = _starts[sketch];
        var pieces = new SortedList<int, List<BlobPiece>>();
        int target = 0;
        foreach (NoteRange range in ranges)
        {
            for (int done = 0; done < range.Length;)
            {
                (int blob, int start) = Math.DivRem(starts[range.Track] + range.Start + done, BlobBytes);
                int length = Math.Min(range.Length - done, BlobBytes - start);
                if (!pieces.TryGetValue(blob, out List<BlobPiece>? ofBlob))
                {
                    pieces[blob] = ofBlob = [];
                }

                ofBlob.Add(new BlobPiece(start, length, target + done));
                done += length;
            }

            target += range.Length;
        }

        return pieces;
    }
}

/// <summary>Some bytes of a blob, and where they are to go.</summary>
internal readonly record struct BlobPiece(int Start, int Length, int Target);
