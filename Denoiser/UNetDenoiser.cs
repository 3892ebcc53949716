namespace Afp.Denoiser;

/// <summary>Runs a U-Net over a CQT of any length, in overlapping blocks.</summary>
internal sealed class UNetDenoiser : IDisposable
{
    public const string Kind = "denoiser";
    public const string MagnitudeInput = "magnitude";
    public const string FeaturesInput = "features";
    public const string TonesInput = "tones";
    public const string MagnitudeOutput = "denoised";
    public const string PeaksOutput = "peaks";
    public const string EvidenceOutput = "evidence";
    public const string MaskOutput = "mask";
    public const string CqtKey = "afp.cqt";
    public const string StrideKey = "afp.strideFrames";
    public const string ReachKey = "afp.reachFrames";
    public const string BlockKey = "afp.blockFrames";
    public const string PeakFloorKey = "afp.peakFloor";
    public const string RuleKey = "afp.rule";
    public const string HeldNotesKey = "afp.keepsHeldNotes";

    private const int UsualBlockFrames = 2048;
    private const int MostReachFrames = 1 << 14;

    private readonly OnnxModel _model;

    // Only a network whose outputs depend on all of its input has a limit.
    private readonly int _mostBlockFrames = int.MaxValue;

    public UNetDenoiser(OnnxModel model)
    {
        _model = model;
        try
        {
            Cqt = SettingsJson.ReadCqt(model.Metadata.GetValueOrDefault(CqtKey, "")) ?? throw model.Damaged(CqtKey);
            StrideFrames = (int)model.Number(StrideKey, 1, MostReachFrames);
            ReachFrames = RoundToStride((int)model.Number(ReachKey, 0, MostReachFrames));
            PeakFloor = (float)model.Number(PeakFloorKey, 0, 1);
            if (model.Metadata.ContainsKey(BlockKey))
            {
                _mostBlockFrames = (int)model.Number(BlockKey, 1, MostReachFrames);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Name => _model.Name;

    /// <summary>The transform that the model was trained for.</summary>
    public CqtSettings Cqt { get; }

    /// <summary>Moving the input by a multiple of this moves the output by as much, and changes nothing else.</summary>
    public int StrideFrames { get; }

    /// <summary>How far away a feature can still change an output.</summary>
    public int ReachFrames { get; }

    /// <summary>In evaluations, a peak with less <see cref="Denoised.PeakChance"/> than this around it does not count.</summary>
    public float PeakFloor { get; }

    /// <summary>Whether it needs the <see cref="Waveform"/> beside the CQT.</summary>
    public bool HearsTones => _model.Inputs.Contains(TonesInput);

    /// <summary>Whether it gives <see cref="Denoised.Evidence"/>.</summary>
    public bool MakesMap => _model.Outputs.Contains(EvidenceOutput);

    /// <summary>Whether its map tells held notes from hums, so that what lasts throughout need not be taken out of it.</summary>
    public bool KeepsHeldNotes => _model.Metadata.GetValueOrDefault(HeldNotesKey) == bool.TrueString;

    public int Format => _model.Format;

    /// <summary>The acceptance rule that was fitted to its map, if it has been calibrated.</summary>
    public string? RuleJson => _model.Metadata.GetValueOrDefault(RuleKey);

    /// <summary>A user's model if there is a path, else a <see cref="ShippedModel"/>.</summary>
    public static UNetDenoiser Load(string? path, string shipped, ComputeDevice device = ComputeDevice.Cpu, ILogger? logger = null) =>
        new(OnnxModel.Load(path, shipped, Kind, device, logger));

    public int RoundToStride(int frames) => (frames + StrideFrames - 1) / StrideFrames * StrideFrames;

    public Denoised Denoise(Spectrogram magnitude, Waveform sound, int blockFrames = UsualBlockFrames)
    {
        using var salience = new Salience(magnitude);
        using Spectrogram evidence = Evidence.Of(salience, out _);
        return Denoise(magnitude, sound, salience, evidence, blockFrames);
    }

    public Denoised Denoise(Spectrogram magnitude, Waveform sound, Salience salience, Spectrogram evidence, int blockFrames = UsualBlockFrames)
    {
        using var features = new Planes(new Spectrogram(UNetFeatures.Count * magnitude.Frames, magnitude.Bins), UNetFeatures.Count);
        UNetFeatures.Write(salience, evidence, Cqt.BinsPerOctave, features.Values.Values);
        using Planes? tones = HearsTones ? new Planes(ToneFeatures.Of(sound, magnitude.Frames, Cqt), ToneFeatures.Count) : null;

        Denoised result = BlankFor(magnitude);
        int step = RoundToStride(Math.Min(blockFrames, _mostBlockFrames));
        if (magnitude.Frames <= step)
        {
            Run(magnitude, features, tones, result);
            return result;
        }

        for (int first = 0; first < magnitude.Frames; first += step)
        {
            int from = Math.Max(0, first - ReachFrames);
            int frames = Math.Min(magnitude.Frames, first + step + ReachFrames) - from;
            using Spectrogram block = magnitude.Slice(from, frames);
            using Planes blockFeatures = features.Slice(from, frames);
            using Planes? blockTones = tones?.Slice(from / ToneFeatures.RowFrames, ToneFeatures.Rows(frames));
            using Denoised part = BlankFor(block);
            Run(block, blockFeatures, blockTones, part);

            int keptCells = Math.Min(step, magnitude.Frames - first) * magnitude.Bins;
            foreach (((_, Memory<float> source), (_, Memory<float> target)) in Outputs(part).Zip(Outputs(result)))
            {
                source.Slice((first - from) * magnitude.Bins, keptCells).CopyTo(target[(first * magnitude.Bins)..]);
            }
        }

        return result;
    }

    public void Dispose() => _model.Dispose();

    private static List<(string Name, Memory<float> Values)> Outputs(Denoised result) =>
    [
        .. new (string Name, Spectrogram? Map)[] { (MagnitudeOutput, result.Magnitude), (PeaksOutput, result.PeakChance), (EvidenceOutput, result.Evidence), (MaskOutput, result.Mask) }
            .Where(output => output.Map is not null).Select(output => (output.Name, output.Map!.Memory)),
    ];

    private Denoised BlankFor(Spectrogram magnitude)
    {
        Spectrogram? Optional(string name) => _model.Outputs.Contains(name) ? magnitude.Blank() : null;
        return new(magnitude.Blank(), Optional(PeaksOutput), Optional(EvidenceOutput), Optional(MaskOutput));
    }

    private void Run(Spectrogram magnitude, Planes features, Planes? tones, Denoised result)
    {
        if (magnitude.Frames == 0)
        {
            return;
        }

        ModelInput[] inputs = [new(MagnitudeInput, magnitude.Memory, [1, 1, magnitude.Frames, magnitude.Bins]), features.AsInput(FeaturesInput)];
        _model.Run(tones is null ? inputs : [.. inputs, tones.AsInput(TonesInput)], Outputs(result));
    }
}
