using System.IO.Hashing;

namespace Afp.Audio.Parts;

/// <summary>
/// Finds coded sound that poses as 16-bit stereo samples, and decodes it. A rip of a DTS CD is such, in whatever lossless
/// format it is kept, and so is a capture of an S/PDIF line. Taken as samples, it is loud hiss.
/// </summary>
internal sealed class Bitstream
{
    // Three frames of E-AC-3, whose are the longest.
    private const int InspectedSamples = 40_000;
    private const int LeastFrameSamples = 256;
    private const int LowestSampleRate = 32_000;

    // A frame's first three samples, of which the last is masked: DTS in 16 bits and in 14, each in both byte orders, and IEC 61937.
    private static readonly Sync[] Syncs =
    [
        new("DTS", 0x7FFE, 0x8001, 0xFC00, 0xFC00),
        new("DTS", 0xFE7F, 0x0180, 0x00FC, 0x00FC),
        new("DTS", 0x1FFF, 0xE800, 0x07F0, 0xFFF0),
        new("DTS", 0xFF1F, 0x00E8, 0xF007, 0xF0FF),
        new("Dolby Digital or DTS", 0xF872, 0x4E1F, 0, 0),
    ];

    private XxHash3? _hash;

    /// <summary>Of the coded sound that has been read. Null if there was none.</summary>
    public ulong? Hash => _hash?.GetCurrentHashAsUInt64();

    /// <summary>Ordinary sound passes unchanged.</summary>
    public IEnumerable<SoundFrame> Unwrap(IEnumerable<SoundFrame> frames)
    {
        using IEnumerator<SoundFrame> each = frames.GetEnumerator();
        bool hasMore = each.MoveNext();
        for (; hasMore && !each.Current.Samples.Span.ContainsAnyExcept(0); hasMore = each.MoveNext())
        {
            yield return each.Current;
        }

        var held = new List<SoundFrame>();
        for (int count = 0; hasMore && count < InspectedSamples && MayCarry(each.Current); hasMore = each.MoveNext())
        {
            held.Add(each.Current with { Samples = each.Current.Samples.ToArray() });
            count += each.Current.Samples.Length;
        }

        IEnumerable<SoundFrame> all = held.Concat(hasMore ? Rest(each) : []);
        ushort[] head = [.. held.SelectMany(WordsOf)];
        Sync? sync = Array.Find(Syncs, sync => sync.FirstFrameIn(head) is not null);
        foreach (SoundFrame frame in sync is null ? all : Decode(all, sync, sync.FirstFrameIn(head)!.Value, held[0]))
        {
            yield return frame;
        }
    }

    // A lossy decoder's samples are no whole numbers.
    private static bool MayCarry(SoundFrame frame) =>
        frame is { Channels: 2, SampleRate: >= LowestSampleRate, Samples.IsEmpty: false } && float.IsInteger(frame.Samples.Span[^1] * -short.MinValue);

    private static IEnumerable<SoundFrame> Rest(IEnumerator<SoundFrame> each)
    {
        do
        {
            yield return each.Current;
        }
        while (each.MoveNext());
    }

    private static ushort[] WordsOf(SoundFrame frame)
    {
        ReadOnlySpan<float> samples = frame.Samples.Span;
        ushort[] words = new ushort[samples.Length];
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = (ushort)(int)(samples[i] * -short.MinValue);
        }

        return words;
    }

    private IEnumerable<SoundFrame> Decode(IEnumerable<SoundFrame> carrier, Sync sync, int start, SoundFrame format)
    {
        _hash = new XxHash3();
        using var bytes = new CarriedBytes(carrier.GetEnumerator(), _hash);
        bytes.ReadExactly(new byte[start * sizeof(ushort)]);
        using var parts = new PartReader(new RewindableStream(bytes), path: null, wanted: default, hash: null);
        using IEnumerator<SoundFrame> decoded = parts.Frames().GetEnumerator();
        bool hasSound;
        try
        {
            hasSound = decoded.MoveNext();
        }
        catch (InvalidDataException failure)
        {
            throw new InvalidDataException($"its samples are really {sync.Name}: {failure.Message}", failure);
        }

        foreach (SoundFrame frame in format.Silence(start / format.Channels).Concat(hasSound ? Rest(decoded) : []))
        {
            yield return frame;
        }
    }

    private sealed record Sync(string Name, ushort First, ushort Second, ushort Third, ushort ThirdMask)
    {
        /// <summary>Music may hold these words by chance, but not three times at even steps.</summary>
        public int? FirstFrameIn(ReadOnlySpan<ushort> words)
        {
            int first = IndexIn(words, 0);
            int second = IndexIn(words, first + 1);
            int third = IndexIn(words, second + 1);
            return third < words.Length && second - first >= LeastFrameSamples && third - second == second - first ? first : null;
        }

        private int IndexIn(ReadOnlySpan<ushort> words, int from)
        {
            while (from < words.Length && words[from..^1].IndexOf([First, Second]) is >= 0 and int distance)
            {
                from += distance;
                if ((words[from + 2] & ThirdMask) == Third)
                {
                    return from;
                }

                from++;
            }

            return words.Length;
        }
    }

    /// <summary>Samples as the bytes that they stand for. ffmpeg is fed on another thread, which must not read once this is closed.</summary>
    private sealed class CarriedBytes(IEnumerator<SoundFrame> frames, XxHash3 hash) : OneWayStream
    {
        private readonly Lock _lock = new();
        private ReadOnlyMemory<byte> _waiting;
        private bool _isClosed;

        public override int Read(Span<byte> buffer)
        {
            lock (_lock)
            {
                while (_waiting.IsEmpty && !_isClosed && frames.MoveNext())
                {
                    _waiting = MemoryMarshal.AsBytes(WordsOf(frames.Current).AsSpan()).ToArray();
                    hash.Append(_waiting.Span);
                }

                return Hand(ref _waiting, buffer);
            }
        }

        protected override void Dispose(bool disposing)
        {
            lock (_lock)
            {
                _isClosed = true;
            }

            base.Dispose(disposing);
        }
    }
}
