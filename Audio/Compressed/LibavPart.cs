using System.IO.Hashing;
using Afp.Audio.Parts;

namespace Afp.Audio.Compressed;

/// <summary>Any format that the bundled FFmpeg reads. Damaged packets are passed over, as players do.</summary>
internal sealed class LibavPart : IPart
{
    // Some five seconds of sound. A file that was merely cut off ends in one or two.
    private const int MostLostPackets = 200;

    private readonly PartStream _stream;
    private readonly LibavContainer _container;
    private readonly LibavCodec _codec;

    public LibavPart(PartStream stream, bool mustBeBuiltIn)
    {
        _stream = stream;
        _container = new LibavContainer(stream);
        try
        {
            _container.FindSoundTrack(mustBeBuiltIn);
            _codec = new LibavCodec(_container);
        }
        catch
        {
            _container.Dispose();
            throw;
        }

        Tags = _container.Tags;

        // Live streams state lengths that mean nothing, and so do broadcasts whose clock jumps.
        StatedSeconds = stream.CanSeek && !IsBroadcast ? _container.StatedSeconds : 0;
    }

    public AudioTags Tags { get; }

    public double StatedSeconds { get; }

    public double? StartSeconds => _container.StartSeconds;

    public bool IsBroadcast => Containers.IsBroadcast(_container.Format);

    // These formats have no clock. FFmpeg counts one for them, which a change of sample rate throws off.
    private bool HasClock => !Containers.IsBare(_container.Format) && _container.Format != "flac";

    public IEnumerable<SoundFrame> Frames(PacketHash? hash)
    {
        XxHash3? packets = _codec.IsLossy ? hash?.Use() : null;
        bool hasClock = HasClock;
        var watch = new ChangeWatch(_stream, _container.Format, _container.HasFilm);
        int lostPackets = 0;
        while (_container.ReadPacket())
        {
            packets?.Append(_container.PacketBytes);

            // A download that was given its full size beforehand ends in zeros.
            lostPackets += _container.PacketBytes.ContainsAnyExcept((byte)0) ? 1 : 0;
            long position = _codec.SendPacket();
            bool isDecoded = false;
            while (_codec.Receive() is { } frame)
            {
                isDecoded = true;
                yield return hasClock ? frame : frame with { ClockSeconds = null };
            }

            watch.NotePacket(position, isDecoded);
            lostPackets = watch.IsSteady ? 0 : lostPackets;
        }

        _codec.SendEnd();
        while (_codec.Receive() is { } frame)
        {
            yield return hasClock ? frame : frame with { ClockSeconds = null };
        }

        watch.Finish(_container.GaveUp);
        if (lostPackets > MostLostPackets && watch.WasSteady && !watch.CanFindNextPart)
        {
            throw new PartLostException("the rest cannot be decoded");
        }
    }

    public void Dispose()
    {
        _codec.Dispose();
        _container.Dispose();
    }
}
