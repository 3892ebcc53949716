using Afp.Audio.Parts;
using Afp.Audio.Tags;

namespace Afp.Audio.Wav;

/// <summary>A WAV file whose codec afp reads itself.</summary>
internal sealed class WavPart(PartStream stream, WavHeader header, IAudioSource samples) : IPart
{
    public TagSet Tags
    {
        get
        {
            if (!stream.CanSeek)
            {
                return TagSets.Empty;
            }

            // FFmpeg would take any padding after the file for empty chunks, and visit each.
            stream.EndAt(header.EndOfChunks(stream));
            return FileTags.Read(stream);
        }
    }

    public double StatedSeconds { get; } = stream.CanSeek ? WavDecoders.Seconds(header, Math.Min(header.DataBytes, stream.Length - stream.Position)) : 0;

    /// <summary>Null for a codec that only FFmpeg knows.</summary>
    public static WavPart? Open(PartStream stream)
    {
        WavHeader header = WavHeader.Read(stream);
        return WavDecoders.Open(stream, header) is { } samples ? new WavPart(stream, header, samples) : null;
    }

    public IEnumerable<SoundFrame> Frames(PacketHash? hash, FrameCut? cut) => samples is PcmDecoder pcm ? pcm.FramesFrom(cut) : SoundFrame.AllOf(samples);

    public void Dispose()
    {
    }
}
