namespace Afp.Audio.Compressed;

/// <summary>What FFmpeg is allowed to open.</summary>
internal static class Containers
{
    /// <summary>Self-contained formats only: a playlist format would let a file make FFmpeg read other files.</summary>
    public const string Allowed =
        "aac,ac3,aiff,amr,ape,asf,au,avi,caf,dsf,dss,dts,eac3,flac,flv,loas,matroska,mlp,mov,mp3,mpc,mpc8,mpeg,mpegts,"
        + "nistsphere,nut,ogg,oma,qcp,rm,shn,sox,tak,truehd,tta,voc,w64,wav,wv";

    public const string NotAudio = "not an audio or video file, or its header is damaged";

    /// <summary>The same guard for an entry point that takes no list of formats.</summary>
    public static bool IsPlaylist(ReadOnlySpan<byte> head) =>
        head.IndexOf("ffconcat version"u8) >= 0 || head.IndexOf("#EXTM3U"u8) >= 0 || head.IndexOf("# VobSub"u8) >= 0;
}
