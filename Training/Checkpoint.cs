using System.IO.Compression;
using System.Text.Json;
using System.Text.Json.Serialization;
using Afp.Training.Denoising;
using Afp.Training.Expansion;
using Afp.Training.Generative;

namespace Afp.Training;

/// <summary>The mean losses over the steps since the last record, and on the held-out tracks.</summary>
internal sealed record LossRecord(int Step, double Seconds, Dictionary<string, double> Training, Dictionary<string, double> Validation)
{
    /// <summary>The <see cref="Contest.Margin"/> on the held-out tracks, for a network that makes a map.</summary>
    public double? Margin { get; init; }
}

/// <summary>All that a run needs to go on exactly where it stopped. Examples are drawn from the seed and the step, so no generator is saved.</summary>
internal sealed record Checkpoint(Schedule Schedule, DataFolders Data)
{
    public const string FileName = "checkpoint.zip";

    private const int CurrentFormat = 1;

    public static JsonSerializerOptions Json { get; } = new(JsonSerializerDefaults.Web) { Converters = { new JsonStringEnumConverter() } };

    public int Format { get; init; } = CurrentFormat;

    public DenoiserRecipe? Denoiser { get; init; }

    public ControllerRecipe? Controller { get; init; }

    public GenerativeRecipe? Generative { get; init; }

    public int Step { get; init; }

    public IReadOnlyList<LossRecord> History { get; init; } = [];

    [JsonIgnore]
    public float[] Weights { get; init; } = [];

    [JsonIgnore]
    public float[] Momentum { get; init; } = [];

    [JsonIgnore]
    public float[] Variance { get; init; } = [];

    /// <summary>Whether a path names a model, and not a run or its checkpoint.</summary>
    public static bool IsModelPath(string path) => path.EndsWith(".onnx", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(path);

    /// <summary>Takes a checkpoint file, or the folder of a run.</summary>
    public static Checkpoint Load(string path)
    {
        path = Directory.Exists(path) ? Path.Join(path, FileName) : path;
        try
        {
            using ZipArchive archive = ZipFile.OpenRead(path);
            byte[] Read(string name)
            {
                ZipArchiveEntry entry = archive.GetEntry(name) ?? throw new InvalidDataException();
                using var bytes = new MemoryStream();
                using Stream stream = entry.Open();
                stream.CopyTo(bytes);
                return System.IO.Hashing.Crc32.HashToUInt32(bytes.ToArray()) == entry.Crc32 ? bytes.ToArray() : throw new InvalidDataException();
            }

            float[] Floats(string name) => MemoryMarshal.Cast<byte, float>(Read(name)).ToArray();
            Checkpoint state = JsonSerializer.Deserialize<Checkpoint>(Read("state.json"), Json) ?? throw new InvalidDataException();
            if (state.Format != CurrentFormat)
            {
                throw new ModelException(path, $"checkpoint format {state.Format} is newer than this afp-train reads ({CurrentFormat})");
            }

            if (state is { Denoiser: null, Controller: null, Generative: null })
            {
                throw new InvalidDataException();
            }

            return state with { Weights = Floats("weights"), Momentum = Floats("momentum"), Variance = Floats("variance") };
        }
        catch (Exception failure) when (failure is InvalidDataException or JsonException or NotSupportedException or FileNotFoundException or DirectoryNotFoundException)
        {
            throw new ModelException(path, File.Exists(path) ? "not a checkpoint, or a damaged one" : "no such checkpoint", failure);
        }
    }

    public void Save(string folder)
    {
        using var file = new OutputFile(Path.Join(folder, FileName));
        using (var archive = new ZipArchive(file.Stream, ZipArchiveMode.Create, leaveOpen: true))
        {
            void Write(string name, ReadOnlySpan<byte> bytes)
            {
                using Stream entry = archive.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(bytes);
            }

            Write("state.json", JsonSerializer.SerializeToUtf8Bytes(this, Json));
            Write("weights", MemoryMarshal.AsBytes(Weights.AsSpan()));
            Write("momentum", MemoryMarshal.AsBytes(Momentum.AsSpan()));
            Write("variance", MemoryMarshal.AsBytes(Variance.AsSpan()));
        }

        file.Commit();
    }

    public int MusicRate() => Generative?.MusicRate() ?? (Denoiser?.Fingerprint ?? FingerprintSettings.Default).Cqt.SampleRate;

    public byte[] ToOnnx(double? peakFloor = null, bool inHalfPrecision = false) => this switch
    {
        { Denoiser: not null } => UNetExport.ToOnnx(Denoiser, Weights, peakFloor, inHalfPrecision),
        { Generative: not null } => Generative.ToOnnx(Weights, inHalfPrecision),
        _ => Controller!.Network.ToOnnx(Weights, inHalfPrecision),
    };

    public ITrainingTask TaskFor(TrainingData data) => this switch
    {
        { Denoiser: not null } => new DenoiserTask(Denoiser, data),
        { Generative: not null } => Generative.TaskFor(data),
        _ => new ControllerTask(Controller!, data.Music, data.Sounds),
    };
}
