using Afp.Audio.Parts;

namespace Afp.Broadcast.Hls;

/// <summary>Segments as one stream, up to the first that needs a new decoder or a new time. A failure reads as its end.</summary>
internal sealed class SegmentRun(HlsFeed feed, Segment first, byte[] header) : OneWayStream
{
    private static readonly TimeSpan GreatestTimeError = TimeSpan.FromSeconds(1);

    private ReadOnlyMemory<byte> _waiting = header;
    private long _dueNumber = first.Number;
    private DateTimeOffset? _dueTime = first.Time;
    private bool _hasEnded;

    public IOException? Failure { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            while (_waiting.IsEmpty && !_hasEnded)
            {
                TakeNext();
            }
        }
        catch (IOException failure)
        {
            Failure = failure;
            _hasEnded = true;
        }

        return Hand(ref _waiting, buffer);
    }

    private void TakeNext()
    {
        Segment? next = _dueNumber == first.Number ? first : feed.AwaitNext();
        if (next is null || (next != first && !GoesOnWith(next)))
        {
            _hasEnded = true;
            return;
        }

        _waiting = feed.Take(next);
        _dueNumber++;
        _dueTime += next.Duration;
    }

    private bool GoesOnWith(Segment next)
    {
        bool isMistimed = (next.Time - _dueTime)?.Duration() > GreatestTimeError;

        // Servers sign their URLs anew in every playlist.
        bool hasSameHeader = (next.Header?.Url.AbsolutePath, next.Header?.Offset) == (first.Header?.Url.AbsolutePath, first.Header?.Offset);
        return next.Number == _dueNumber && !next.IsDiscontinuous && hasSameHeader && !isMistimed;
    }
}
