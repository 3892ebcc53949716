using Afp.Audio.Compressed;
using Afp.Audio.Wav;

namespace Afp.Audio.Parts;

/// <summary>Reads an input part by part, choosing each one's decoder by what it holds and never by a name.</summary>
/// <param name="input">The input.</param>
/// <param name="path">Its file, if another program could open that.</param>
/// <param name="wanted">Which of its audio to read.</param>
/// <param name="hash">Takes the packets of lossy parts, if it is given.</param>
internal sealed class PartReader(ReadOnlyStream input, string? path, FilePart wanted, PacketHash? hash) : IDisposable
{
    // A broadcast that is opened at a change may still show its old tables, or no sound. It is then tried further and further on.
    private const int FirstStepBytes = 2 << 10;
    private const int LongestStepBytes = 1 << 20;

    // A capture may end just after a header.
    private const int NegligibleBytes = 16 << 10;

    private readonly Timeline _timeline = new();
    private readonly FrameCut? _cut = wanted.IsCut ? new(wanted.Start, wanted.End) : null;
    private IPart? _first;
    private bool _isBroadcast;

    /// <inheritdoc cref="IPart.Tags"/>
    public TagSet Tags => _first?.Tags ?? TagSets.Empty;

    public double StatedSeconds => _first?.StatedSeconds ?? 0;

    public SoundTracks SoundTracks => _first?.SoundTracks ?? default;

    /// <summary>Whether another file was found behind the first.</summary>
    public bool IsJoined { get; private set; }

    public IEnumerable<SoundFrame> Frames()
    {
        var first = new PartStream(input, 0);
        IEnumerable<SoundFrame> frames = FirstFrames(first).Concat(LaterFrames(first));
        return _cut is null ? frames : _cut.Apply(frames);
    }

    public void Dispose() => _first?.Dispose();

    private static InvalidDataException NeedsFfmpeg(UnknownFormatException failure) =>
        new(failure.Message == Containers.NotAudio ? failure.Message : $"{failure.Message}; with ffmpeg on PATH, afp reads more formats", failure);

    private IEnumerable<SoundFrame> FirstFrames(PartStream stream)
    {
        bool hasSound = false;
        _first = Open(stream);
        foreach (SoundFrame frame in Follow(_first))
        {
            hasSound = true;
            yield return frame;
        }

        if (hasSound || _first is not LibavPart)
        {
            yield break;
        }

        _first.Dispose();
        var failure = new UnknownFormatException("the file holds no audio that can be decoded");
        _first = StartFfmpeg(stream, failure) ?? throw NeedsFfmpeg(failure);
        foreach (SoundFrame frame in Follow(_first))
        {
            yield return frame;
        }
    }

    private IEnumerable<SoundFrame> LaterFrames(PartStream stream)
    {
        int stepBytes = 0;
        while (stream.FindNextPart() is { } start && input.Peek(start, 1).Length > 0)
        {
            IsJoined = true;
            stepBytes = Math.Clamp(2 * stepBytes, FirstStepBytes, LongestStepBytes);
            stream = new PartStream(input, start) { LeastBytes = stepBytes };
            using IPart? part = OpenLater(stream);
            foreach (SoundFrame frame in part is null ? [] : Follow(part))
            {
                stepBytes = 0;
                yield return frame;
            }
        }
    }

    private IEnumerable<SoundFrame> Follow(IPart part)
    {
        _isBroadcast = part.IsBroadcast;
        return _timeline.Follow(part, part.Frames(hash, _cut));
    }

    /// <summary>Null for a part that can be passed over with no sound lost.</summary>
    private IPart? OpenLater(PartStream stream)
    {
        try
        {
            return Open(stream, triesHard: !_isBroadcast || stream.HasHeader);
        }
        catch (Exception failure) when (failure is InvalidDataException or EndOfStreamException)
        {
            bool lacksCodec = failure.InnerException is UnknownFormatException { StreamIndex: not null };
            if (_isBroadcast && !stream.HasHeader && !lacksCodec)
            {
                stream.EndAt(stream.LeastBytes);
                return null;
            }

            return stream.Peek(0, NegligibleBytes).Length < NegligibleBytes ? null : throw new PartLostException(failure.Message);
        }
    }

    private IPart Open(PartStream stream, bool triesHard = true)
    {
        byte[] head = stream.Peek(0, FileMark.HeadBytes);
        if (head.Length == 0)
        {
            throw new InvalidDataException("the file is empty");
        }

        if (WavHeader.Starts(head) && WavPart.Open(stream) is { } wav)
        {
            return wanted.Stream > 0 ? throw LibavContainer.NoSuchSoundTrack(wanted.Stream.Value, count: 1) : wav;
        }

        try
        {
            stream.Position = 0;
            return new LibavPart(stream, wanted.Stream, mustBeBuiltIn: false);
        }
        catch (UnknownFormatException failure)
        {
            bool ffmpegMayHelp = triesHard || failure.StreamIndex is not null;
            IPart? converted = ffmpegMayHelp ? StartFfmpeg(stream, failure) : null;
            return converted ?? OpenOtherSoundTrack(stream, failure);
        }
    }

    private FfmpegPart? StartFfmpeg(PartStream stream, UnknownFormatException whyNeeded)
    {
        string? wholeFile = path is not null && stream.IsWholeFile() ? path : null;
        stream.Position = 0;
        return FfmpegPart.Start(stream, wholeFile, wanted.Stream, whyNeeded);
    }

    private LibavPart OpenOtherSoundTrack(PartStream stream, UnknownFormatException failure)
    {
        try
        {
            stream.Position = 0;
            return failure.StreamIndex is null ? throw failure : new LibavPart(stream, wanted.Stream, mustBeBuiltIn: true);
        }
        catch (UnknownFormatException)
        {
            throw NeedsFfmpeg(failure);
        }
    }
}
