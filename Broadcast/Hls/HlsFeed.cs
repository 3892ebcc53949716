namespace Afp.Broadcast.Hls;

/// <summary>Follows an HLS stream from segment to segment. It outlives a failure, and then goes on with the next one if that is still to be had.</summary>
internal sealed class HlsFeed(Web web, Status status)
{
    // RFC 8216 has a player start no nearer to the end than this.
    private const int StartingSegments = 3;
    private const int MostTriesOfSegment = 3;

    // A cache may give an old playlist now and then. One that stays behind is that of an encoder which has started again.
    private const int MostStaleLoads = 2;

    private static readonly TimeSpan ShortestPoll = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan LongestPoll = TimeSpan.FromSeconds(5);

    private readonly SegmentLoader _loader = new(web);
    private Uri? _url;
    private HlsPlaylist? _playlist;
    private long? _nextNumber;
    private bool _isUnbroken;
    private int _failedTries;
    private int _staleLoads;

    // When a finished stream with no times of its own is taken to begin. Null for a live one.
    private DateTimeOffset? _recordingStart;

    private HlsPlaylist Playlist => _playlist!;

    /// <summary>Returns at the end of the stream. The playlist at <paramref name="page"/> has just been read.</summary>
    public void Play(Uri page, string text, Action<Reception> hear)
    {
        _url = page;
        _playlist = new HlsPlaylist(text, page);
        if (Playlist.Choice is { } choice)
        {
            _url = choice;
            Reload();
        }

        if (_nextNumber is null && Playlist.HasEnded)
        {
            _recordingStart = web.Now;
        }

        while (AwaitNext() is { } first)
        {
            using var run = new SegmentRun(this, first, _loader.LoadHeader(first));
            PlayRun(run, first, hear);
        }
    }

    /// <summary>The segment that is due, as soon as it is listed; null at the end of the stream.</summary>
    public Segment? AwaitNext()
    {
        DateTimeOffset deadline = web.Now + Web.Patience + (2 * Playlist.LongestSegment);
        while (true)
        {
            if (FindNext() is { } segment)
            {
                return segment;
            }

            if (Playlist.HasEnded)
            {
                // A station's encoder ends its playlist when it is stopped, and may be started again.
                return _recordingStart is not null || Playlist.IsEvent ? null : throw new IOException("the stream ended");
            }

            if (web.Now > deadline)
            {
                throw new IOException("its playlist has stopped growing");
            }

            web.Pause(TimeSpan.FromTicks(Math.Clamp(Playlist.LongestSegment.Ticks / 2, ShortestPoll.Ticks, LongestPoll.Ticks)));
            Reload();
        }
    }

    /// <summary>The bytes of the segment that is due. One that keeps failing is given up.</summary>
    public ReadOnlyMemory<byte> Take(Segment segment)
    {
        try
        {
            ReadOnlyMemory<byte> bytes = _loader.Load(segment);
            MovePast(segment, isHeard: true);
            return bytes;
        }
        catch (IOException failure) when (++_failedTries >= MostTriesOfSegment)
        {
            status.Say($"{segment.Duration.TotalSeconds:0.#} s are lost ({failure.Message})");
            MovePast(segment, isHeard: false);
            throw;
        }
    }

    private void PlayRun(SegmentRun run, Segment first, Action<Reception> hear)
    {
        TimeSpan before = TimeSpan.FromTicks(Playlist.Segments.TakeWhile(segment => segment != first).Sum(segment => segment.Duration.Ticks));
        var reception = new Reception(run) { IsLive = _recordingStart is null, StatedStart = first.Time ?? _recordingStart + before, IsContinuation = _isUnbroken };
        try
        {
            hear(reception with { Jitter = reception.Jitter + (1.5 * Playlist.LongestSegment) });
        }
        catch (AudioException) when (run.Failure is null)
        {
            _isUnbroken = false;
            throw;
        }
        catch (AudioException)
        {
            // The decoder only noticed that a download had failed.
        }

        if (run.Failure is not null)
        {
            throw run.Failure;
        }
    }

    private Segment? FindNext()
    {
        _staleLoads = Playlist.EndNumber < _nextNumber ? _staleLoads + 1 : 0;
        if (_nextNumber is null || _staleLoads > MostStaleLoads)
        {
            _nextNumber = _recordingStart is null ? Playlist.EndNumber - StartingSegments : 0;
            _isUnbroken = false;
        }

        Segment? next = Playlist.Segments.FirstOrDefault(segment => segment.Number >= _nextNumber && !segment.IsGap);
        _isUnbroken &= next is null || next.Number == _nextNumber;
        return next;
    }

    private void MovePast(Segment segment, bool isHeard)
    {
        _nextNumber = segment.Number + 1;
        _isUnbroken = isHeard;
        _failedTries = 0;
    }

    private void Reload()
    {
        using Download download = web.Get(_url!);
        string text = Tuner.ReadText(download);
        _playlist = HlsPlaylist.IsOne(text) ? new HlsPlaylist(text, download.Url) : throw new IOException("its HLS playlist has become something else");
    }
}
