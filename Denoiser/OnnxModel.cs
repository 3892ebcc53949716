using Microsoft.ML.OnnxRuntime;

namespace Afp.Denoiser;

/// <summary>A named float tensor on its way into a model.</summary>
internal readonly record struct ModelInput(string Name, Memory<float> Values, long[] Shape);

/// <summary>A loaded ONNX model that afp-train exported. Any number of threads may run it at once.</summary>
internal sealed class OnnxModel : IDisposable
{
    public const string KindKey = "afp.kind";
    public const string FormatKey = "afp.format";

    /// <summary>Format 2 added the input of tones and the acceptance rule.</summary>
    public const int NewestFormat = 2;

    private const long LargestBytes = 1L << 30;

    private static readonly Lazy<string?> Loading = new(() =>
    {
        OnnxTelemetry.TurnOff();

        // Tried before its wrapper does, whose failure would come from a type initialiser.
        bool loads = NativeLibrary.TryLoad("onnxruntime", typeof(InferenceSession).Assembly, null, out _);
        return loads ? null : "the native library onnxruntime is missing, or does not load on this system";
    });

    private readonly InferenceSession _session;
    private readonly RunOptions _runOptions;

    // Each run counts once, and so does being open. Freeing a session under a run would crash the process.
    private readonly CountdownEvent _users = new(1);
    private int _isClosed;

    public OnnxModel(string name, byte[] bytes, string kind, ComputeDevice device = ComputeDevice.Cpu, ILogger? logger = null)
    {
        if (RuntimeProblem is { } missing)
        {
            throw new ModelException(name, missing);
        }

        Name = name;
        _runOptions = new() { LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };
        try
        {
            _session = (device == ComputeDevice.Cpu ? null : TryCuda(bytes, device, logger)) ?? Start(bytes, cuda: false);
        }
        catch (OnnxRuntimeException failure)
        {
            throw new ModelException(name, "not an ONNX model, or a damaged one", failure);
        }

        Metadata = _session.ModelMetadata.CustomMetadataMap;
        string? format = Metadata.GetValueOrDefault(FormatKey);
        Format = int.TryParse(format, CultureInfo.InvariantCulture, out int number) ? number : 0;
        string? problem = Metadata.GetValueOrDefault(KindKey) != kind ? $"not an afp-train model of the kind '{kind}'"
            : Format is < 1 or > NewestFormat ? $"model format {format} is newer than this afp reads ({NewestFormat}); upgrade afp" : null;
        if (problem is not null)
        {
            Dispose();
            throw new ModelException(name, problem);
        }
    }

    /// <summary>Why no model can run here; null if they can.</summary>
    public static string? RuntimeProblem => Loading.Value;

    public string Name { get; }

    public int Format { get; }

    public IReadOnlyDictionary<string, string> Metadata { get; }

    public IReadOnlyList<string> Inputs => _session.InputNames;

    public IReadOnlyList<string> Outputs => _session.OutputNames;

    /// <summary>A user's model if there is a path, else the one that ships under the name <paramref name="shipped"/>.</summary>
    public static OnnxModel Load(string? path, string shipped, string kind, ComputeDevice device = ComputeDevice.Cpu, ILogger? logger = null) =>
        new(path ?? $"the shipped {shipped} model", path is null ? ReadShipped(shipped) : ReadFile(path), kind, device, logger);

    /// <summary>A number from the metadata.</summary>
    public double Number(string key, double least, double most) =>
        double.TryParse(Metadata.GetValueOrDefault(key), CultureInfo.InvariantCulture, out double value) && value >= least && value <= most ? value : throw Damaged(key);

    public ModelException Damaged(string key) => new(Name, $"its '{key}' record is missing or damaged");

    /// <summary>Runs the model and copies each named output into its buffer, which must be of the output's size.</summary>
    public void Run(ReadOnlySpan<ModelInput> inputs, params IReadOnlyList<(string Name, Memory<float> Values)> outputs)
    {
        ObjectDisposedException.ThrowIf(!_users.TryAddCount(), this);
        var values = new Dictionary<string, OrtValue>();
        try
        {
            foreach (ModelInput input in inputs)
            {
                values[input.Name] = OrtValue.CreateTensorValueFromMemory(OrtMemoryInfo.DefaultInstance, input.Values, input.Shape);
            }

            using IDisposableReadOnlyCollection<OrtValue> results = _session.Run(_runOptions, values, [.. outputs.Select(output => output.Name)]);
            for (int i = 0; i < outputs.Count; i++)
            {
                ReadOnlySpan<float> result = results[i].GetTensorDataAsSpan<float>();
                if (result.Length != outputs[i].Values.Length || !double.IsFinite(Dsp.Level.Energy(result)))
                {
                    throw new ModelException(Name, $"its output '{outputs[i].Name}' has the wrong size or is not finite");
                }

                result.CopyTo(outputs[i].Values.Span);
            }
        }
        catch (OnnxRuntimeException failure)
        {
            throw new ModelException(Name, $"the model does not run ({failure.Message.ReplaceLineEndings(" ").Trim()})", failure);
        }
        finally
        {
            foreach (OrtValue value in values.Values)
            {
                value.Dispose();
            }

            _users.Signal();
        }
    }

    /// <summary>Stops the runs in progress, and waits for them.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref _isClosed, 1) == 1)
        {
            return;
        }

        _runOptions.Terminate = true;
        _users.Signal();
        _users.Wait();
        _session.Dispose();
        _runOptions.Dispose();
    }

    public static byte[] ReadShipped(string name)
    {
        using Stream stream = typeof(OnnxModel).Assembly.GetManifestResourceStream($"{name}.onnx")!;
        byte[] bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    public static byte[] ReadFile(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length is 0 or > LargestBytes)
        {
            throw new ModelException(path, File.Exists(path) ? "the model file is empty or larger than 1 GB" : "no such model file");
        }

        try
        {
            return File.ReadAllBytes(path);
        }
        catch (UnauthorizedAccessException failure)
        {
            throw new ModelException(path, "permission denied", failure);
        }
    }

    private static InferenceSession? TryCuda(byte[] bytes, ComputeDevice device, ILogger? logger)
    {
        bool builtIn = Runtime().GetAvailableProviders().Contains("CUDAExecutionProvider");
        try
        {
            if (builtIn)
            {
                return Start(bytes, cuda: true);
            }
        }
        catch (OnnxRuntimeException)
        {
            // The GPU package lists CUDA whether or not the machine has it; only trying tells.
        }

        if (builtIn || device == ComputeDevice.Cuda)
        {
            string cause = builtIn ? "CUDA is not available on this machine" : "this build has no CUDA support (build with -p:Gpu=true)";
            logger?.LogWarning("{Cause}; using the CPU", cause);
        }

        return null;
    }

    private static OrtEnv Runtime()
    {
        OrtEnv runtime = OrtEnv.Instance();
        runtime.EnvLogLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL;
        runtime.DisableTelemetryEvents();
        return runtime;
    }

    private static InferenceSession Start(byte[] bytes, bool cuda)
    {
        Runtime();

        // One thread a run: queries already run side by side, and answers must not depend on the thread count.
        using var options = new SessionOptions { IntraOpNumThreads = 1, InterOpNumThreads = 1, LogSeverityLevel = OrtLoggingLevel.ORT_LOGGING_LEVEL_FATAL };

        // Patterns are kept for every input length, which a server would collect without end.
        options.EnableMemoryPattern = false;
        if (cuda)
        {
            options.AppendExecutionProvider_CUDA();
        }

        return new InferenceSession(bytes, options);
    }
}
