using Afp.Audio.Parts;

namespace Afp.Audio.Compressed;

/// <summary>Gets a decoder to the start of a <see cref="FrameCut"/> without decoding all that lies before it.</summary>
internal sealed class Shortcut(PartStream stream, LibavContainer container, LibavCodec codec, FrameCut cut)
{
    // A decoder needs a few packets before its sound is right, and the time line may be holding a second back.
    private const double RunUpSeconds = 3;

    private SoundFrame _latest;
    private int? _latestHeader;
    private double? _leftAtSeconds;
    private bool _hasSought;
    private bool _hasTurnedBack;

    /// <summary>
    /// What stands for the container's packet, if that need not be decoded. Bare frames have no index to seek by, but
    /// one with the header of the last is as long as the last.
    /// </summary>
    public SoundFrame? PassOverPacket()
    {
        bool isAlike = _latestHeader is not null && HeaderOf(container.PacketBytes) == _latestHeader;
        return isAlike && cut.SecondsToStart > RunUpSeconds ? _latest.Skipping(_latest.Length) : null;
    }

    /// <summary>Seeks, once, if the format's timestamps can say where that ended.</summary>
    public void SeekIfFar(ChangeWatch watch)
    {
        if (_hasSought || cut.SecondsToStart < 2 * RunUpSeconds || _latest.ClockSeconds + _latest.Seconds is not { } nowSeconds)
        {
            return;
        }

        _hasSought = true;
        if (stream.CanSeek && Containers.IsSeekable(container.Format))
        {
            watch.Pause();
            stream.FindEnd();
            container.Seek(nowSeconds + cut.SecondsToStart - RunUpSeconds);
            codec.Reset();
            _leftAtSeconds = nowSeconds;
        }
    }

    /// <summary>If a seek has led to the end and to no sound, goes back once to where it began, and says whether there is a packet.</summary>
    public bool TurnBack()
    {
        if (_leftAtSeconds is not { } leftAt || _hasTurnedBack)
        {
            return false;
        }

        _hasTurnedBack = true;
        container.Seek(Math.Max(0, leftAt - RunUpSeconds));
        return container.ReadPacket();
    }

    /// <summary>Takes each decoded frame, and returns it behind what stands for a seek before it.</summary>
    public SoundFrame[] Follow(SoundFrame frame)
    {
        _latest = frame;
        _latestHeader = HeaderOf(container.PacketBytes);
        if (_leftAtSeconds is not { } leftAt)
        {
            return [frame];
        }

        // A seek that failed may have gone back to the beginning.
        long skipped = (long)Math.Round((frame.ClockSeconds - leftAt ?? -1) * frame.SampleRate);
        if (2 * skipped < -frame.Length)
        {
            return [];
        }

        _leftAtSeconds = null;
        return skipped > 0 ? [frame.Skipping(skipped), frame] : [frame];
    }

    /// <summary>The bits of an MP3 or ADTS header that decide how long its frame plays.</summary>
    private int? HeaderOf(ReadOnlySpan<byte> packet) => (container.Format, packet.Length) switch
    {
        ("mp3", >= 4) => (packet[0] << 16) | (packet[1] << 8) | (packet[2] & 0x0C),
        ("aac", >= 7) => (packet[0] << 16) | (packet[1] << 8) | (packet[2] & 0x3C) | (packet[6] & 0x03),
        _ => null,
    };
}
