using Afp.Audio.Parts;
using Afp.Audio.Tags;

namespace Afp.Audio;

/// <summary>A file or stream in any format: which of its bytes and streams are the sound, and what it says of that.</summary>
internal sealed class EncodedInput : IDisposable
{
    private readonly Owner _owner = new();
    private readonly FilePart _part;
    private readonly ReadOnlyStream _whole;
    private readonly ReadOnlyStream _sound;
    private readonly OuterTags? _outerTags;
    private readonly string? _path;
    private PacketHash? _packetHash;
    private int? _soundTrack;

    /// <param name="stream">It is left open.</param>
    /// <param name="path">Its file, if another program could open that.</param>
    /// <param name="options">What to read of it.</param>
    public EncodedInput(Stream stream, string? path, ReadOptions options)
    {
        _part = options.Part;
        try
        {
            _whole = Rewindable(stream, options);
            _outerTags = _whole.CanSeek ? new OuterTags(_whole) : null;
            _sound = _outerTags?.Sound() ?? _whole;
            _path = _sound is StreamSlice { Start: > 0 } ? null : path;
            Decoding[] chosen = OpenChosen(options.IsHashed && !_part.IsCut, options.Cancellation);
            Main = chosen[0];
            Samples = chosen.Length == 1 ? Main.Samples : new JoinedChannels([.. chosen.Select(channel => channel.Samples)]);
            UnreadStreams = _part.Stream is null ? Math.Max(0, Main.Parts!.SoundTracks.Count - chosen.Length) : 0;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The stream that is read, or the first of them.</summary>
    public Decoding Main { get; }

    public IAudioSource Samples { get; }

    public int UnreadStreams { get; }

    public TagSet ReadTags() => FileTags.Finished(_outerTags is null ? Main.Parts!.Tags : TagLayers.Join(Main.Parts!.Tags, _outerTags));

    /// <summary>Of all the sound's packets, even if only a cut was read. Null if they are not lossy.</summary>
    public ulong? ReadPacketHash() => _part.IsCut ? PacketHash.OfFile(_sound, _soundTrack) : _packetHash!.Value;

    /// <summary>The same with the file taken as one part, tags and all. Null if that makes no difference.</summary>
    public ulong? ReadUntrimmedHash()
    {
        bool differs = _sound != _whole || (Main.Parts!.IsJoined && !_part.IsCut);
        return differs && _whole.CanSeek ? PacketHash.OfFile(_whole, _soundTrack) : null;
    }

    public void Dispose() => _owner.Dispose();

    // A track must get the same id and tags from a pipe as from a file, and some of those are found only by seeking.
    private RewindableStream Rewindable(Stream stream, ReadOptions options)
    {
        var input = new RewindableStream(stream, options.IsLive);
        if (input.CanSeek || !(options.IsHashed || Spooling.IsNeeded(input)))
        {
            return input;
        }

        FileStream copy = _owner.Own(Spooling.Copy(input));
        return new RewindableStream(copy);
    }

    private Decoding[] OpenChosen(bool isHashed, CancellationToken cancellation)
    {
        Decoding usual = Open(_part.Stream, isHashed);
        SoundTracks tracks = usual.Parts!.SoundTracks;
        if (_part.Stream is not null || tracks.Count < 2 || !_sound.CanSeek)
        {
            return [usual];
        }

        // All of a stream decides, so that every cut of a file is of the same one.
        int?[] numbers = StreamChoice.Of(tracks, number => Decoding.Of(_sound, _path, new FilePart(number), hash: null), cancellation);
        return numbers is [null] ? [usual] : Array.ConvertAll(numbers, number => Open(number, isHashed));
    }

    private Decoding Open(int? soundTrack, bool isHashed)
    {
        _soundTrack = soundTrack;
        _packetHash = isHashed ? new PacketHash(soundTrack) : null;
        return _owner.Own(Decoding.Of(_sound, _path, _part with { Stream = soundTrack }, _packetHash));
    }
}
