namespace Afp.Audio;

/// <summary>A source that reads one encoded format. It fails with <see cref="InvalidDataException"/>.</summary>
internal interface IDecoder : IAudioSource, IDisposable
{
    AudioTags Tags => AudioTags.None;

    /// <summary>The length that is known before decoding; 0 if none is.</summary>
    double StatedSeconds => 0;

    /// <summary>
    /// A hash of the coded audio read so far, for lossy codecs, whose samples differ in their last bits between
    /// processors. Null where the samples themselves are exact.
    /// </summary>
    ulong? PacketHash => null;
}
