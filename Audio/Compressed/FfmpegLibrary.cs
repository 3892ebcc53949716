namespace Afp.Audio.Compressed;

/// <summary>Loads the bundled FFmpeg, and finds its functions.</summary>
internal static unsafe partial class FfmpegLibrary
{
    public const string Name = "soundflow-ffmpeg";
    public const string Missing = $"the decoders' library ({Name}) does not load on this system";

    private const string AlwaysExported = nameof(SoundFlowCodec.sf_encoder_create);
    private const int LongestWindowsPath = 32768;

    private static readonly nint Handle = Load();
    private static readonly Lazy<Dictionary<string, int>> Unexported = new(ReadUnexported);

    public static bool IsAvailable { get; } = Handle != 0 && Find(nameof(Libav.av_read_frame)) is not null;

    /// <summary>Null if there is no such function.</summary>
    public static void* Find(string function)
    {
        if (NativeLibrary.TryGetExport(Handle, function, out nint exported))
        {
            return (void*)exported;
        }

        return Unexported.Value.TryGetValue(function, out int offset) ? (void*)(Handle + offset) : null;
    }

    private static nint Load() => Environment.Is64BitProcess && NativeLibrary.TryLoad(Name, typeof(FfmpegLibrary).Assembly, null, out nint handle) ? handle : 0;

    // The builds for Windows export only a narrow wrapper, whose decoder is unsafe and shows no packets. Their symbol tables name the rest.
    private static Dictionary<string, int> ReadUnexported()
    {
        if (!OperatingSystem.IsWindows())
        {
            return [];
        }

        char[] path = new char[LongestWindowsPath];
        int length = GetModuleFileNameW(Handle, path, path.Length);
        Dictionary<string, int> offsets = CoffSymbols.Read(File.ReadAllBytes(new string(path, 0, length)));
        bool describesLoadedCode = Handle + offsets.GetValueOrDefault(AlwaysExported) == NativeLibrary.GetExport(Handle, AlwaysExported);
        return describesLoadedCode ? offsets : [];
    }

    [LibraryImport("kernel32", StringMarshalling = StringMarshalling.Utf16)]
    private static partial int GetModuleFileNameW(nint module, [Out] char[] path, int size);
}
