using System.Collections.Frozen;

namespace Afp.Audio;

/// <summary>Which cue sheets stand for their tracks.</summary>
internal enum CueSheets
{
    None,

    /// <summary>Those that are named, directly or in a list.</summary>
    Named,

    /// <summary>Those in folders and inside files too, in place of the files that they cut up.</summary>
    All,
}

/// <summary>Turns files, folders and lists into the audio files that they stand for, lazily and in a fixed order.</summary>
internal static class AudioFiles
{
    public const string StandardInput = "-";

    private static readonly FrozenSet<string> AudioExtensions =
        (".3g2 .3ga .3gp .3gpp .aa3 .aac .ac3 .adts .aif .aifc .aiff .alac .amr .aob .ape .asf .au .avi .awb .bwf .caf .dff .dsf .dss .dts .dtshd .eac3 .ec3 "
        + ".f4a .f4v .flac .flv .g722 .g729 .gsm .gxf .lxf .m2a .m2t .m2ts .m4a .m4b .m4r .m4v .mka .mkv .mlp .mov .mp1 .mp2 .mp3 .mp4 .mpa .mpc .mpeg .mpg "
        + ".mpga .mts .mxf .oga .ogg .ogv .oma .opus .qcp .qta .ra .rf64 .rm .rmvb .shn .snd .spx .tak .thd .tta .vob .voc .w64 .wav .wave .weba .webm .wma "
        + ".wmv .wsd .wtv .wv").Split(' ').ToFrozenSet(StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<InputFile> Expand(IEnumerable<string> paths, CueSheets sheets = CueSheets.None, CancellationToken cancellation = default) =>
        paths.SelectMany(path => new FileWalk(sheets, cancellation).Expand(InputFile.Named(path)));

    public static bool HasAudioExtension(string path) => AudioExtensions.Contains(Path.GetExtension(path));

    /// <summary>The audio files of a folder or list that must have some.</summary>
    public static List<string> Require(string path, CancellationToken cancellation = default)
    {
        IEnumerable<InputFile> files = Expand([path], CueSheets.None, cancellation);
        return [.. files.Select(file => file.Error is null ? file.Path : throw new AudioException(file.Path, file.Error))];
    }
}
