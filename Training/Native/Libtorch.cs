using TorchSharp;

namespace Afp.Training.Native;

/// <summary>Loads libtorch. Call <see cref="Load"/> before anything of TorchSharp.</summary>
internal static class Libtorch
{
    private const string Bridge = "libLibTorchSharp.so";

    private static readonly Lazy<bool> Loaded = new(() =>
    {
        if (OperatingSystem.IsLinux())
        {
            KeepFreedMemory();
            LoadBridge();
        }

        return true;
    });

    private delegate int Mallopt(int parameter, int value);

    public static void Load() => _ = Loaded.Value;

    public static torch.Device Choose(ComputeDevice device)
    {
        Load();
        bool cuda = device != ComputeDevice.Cpu && torch.cuda.is_available();
        if (!cuda && device == ComputeDevice.Cuda)
        {
            Messages.Say("CUDA is not available; using the CPU");
        }

        return cuda ? torch.CUDA : torch.CPU;
    }

    // By default glibc maps and unmaps every large tensor, which costs a third of the CPU time.
    private static void KeepFreedMemory()
    {
        const int TrimThreshold = -1, MostMappings = -4;
        if (NativeLibrary.TryLoad("libc.so.6", out nint libc) && NativeLibrary.TryGetExport(libc, "mallopt", out nint address))
        {
            Mallopt mallopt = Marshal.GetDelegateForFunctionPointer<Mallopt>(address);
            mallopt(TrimThreshold, int.MaxValue);
            mallopt(MostMappings, 0);
        }
    }

    // The bridge asks for GLIBCXX_3.4.32 for a symbol that it never uses, and Debian 12 stops at 3.4.30.
    // Where it does not load as it is, a private copy that asks for the older version does.
    private static void LoadBridge()
    {
        string[] folders = ((string?)AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") ?? "").Split(':', StringSplitOptions.RemoveEmptyEntries);
        string Find(string name) => folders.Append(AppContext.BaseDirectory).Select(folder => Path.Join(folder, name)).FirstOrDefault(File.Exists)
            ?? throw new IOException($"{name} is missing; libtorch exists for Linux and Windows on x64, and macOS on Arm");

        NativeLibrary.Load(Find("libtorch.so"));
        if (NativeLibrary.TryLoad(Find(Bridge), out _))
        {
            return;
        }

        byte[] library = File.ReadAllBytes(Find(Bridge));
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("afp-train-");
        try
        {
            string copy = Path.Join(scratch.FullName, Bridge);
            ElfVersions.Redirect(library, "GLIBCXX_3.4.32", "GLIBCXX_3.4.30");
            File.WriteAllBytes(copy, library);
            nint handle = NativeLibrary.TryLoad(copy, out nint loaded) ? loaded : throw new IOException("TorchSharp needs glibc 2.34 and the libstdc++ of GCC 12, or newer");
            NativeLibrary.SetDllImportResolver(typeof(torch).Assembly, (name, _, _) => name == "LibTorchSharp" ? handle : 0);
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
