using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration.Expansion;

/// <summary>Has a small network estimate the noise and choose the settings, anew every three seconds, and glides between its answers.</summary>
internal sealed class LearnedControl(StftShape shape, int rows, OnnxModel model, ExpanderOverrides overrides) : IExpanderControl
{
    public const string Kind = "expander";
    public const string FeaturesInput = "features";
    public const string NoiseOutput = "noise";
    public const string SettingsOutput = "settings";

    private const double SegmentSeconds = 3;
    private const double GlideSeconds = 0.3;

    private readonly ControllerFeatures[] _features = [.. Enumerable.Range(0, rows).Select(_ => new ControllerFeatures(shape))];
    private readonly float[][] _targetDb = StftFrame.Planes(rows, Expander.Bands);
    private readonly float[] _targetUnit = new float[ExpanderSettings.Count];
    private readonly float[] _unit = new float[ExpanderSettings.Count];
    private readonly double[] _unitSums = new double[ExpanderSettings.Count];
    private readonly NoiseGaps _gaps = new(shape);
    private long _observedFrames;
    private long _lastWholeFrame;
    private long _frames;

    // Puts the segment in the middle of the stretch that the network sees.
    public double LookAheadSeconds => (ControllerFeatures.Seconds + SegmentSeconds) / 2;

    /// <summary>The mean of the settings so far.</summary>
    public ExpanderSettings Chosen => overrides.Over(ExpanderSettings.FromUnit([.. _unitSums.Select(sum => (float)(sum / Math.Max(1, _frames)))]));

    public void Observe(StftFrame upcoming)
    {
        _gaps.Observe(upcoming);
        _lastWholeFrame = upcoming.IsWhole ? _observedFrames : _lastWholeFrame;
        _observedFrames++;
        for (int row = 0; row < rows && upcoming.IsWhole; row++)
        {
            _features[row].Add(Expander.SideChain(upcoming.Power, row, rows));
        }
    }

    public ExpanderSettings Next(float[][] noiseDb)
    {
        if (_frames % shape.Frames(SegmentSeconds) == 0)
        {
            Consult();
        }

        float glide = _frames++ == 0 ? 1 : (float)Math.Min(1, shape.HopSeconds / GlideSeconds);
        for (int row = 0; row < rows; row++)
        {
            Glide(noiseDb[row], _targetDb[row], glide);
        }

        Glide(_unit, _targetUnit, glide);
        for (int i = 0; i < _unit.Length; i++)
        {
            _unitSums[i] += _unit[i];
        }

        return overrides.Over(ExpanderSettings.FromUnit(_unit));
    }

    private static void Glide(float[] values, float[] targets, float share)
    {
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = float.Lerp(values[i], targets[i], share);
        }
    }

    private void Consult()
    {
        Array.Clear(_targetUnit);
        float[] unit = new float[ExpanderSettings.Count];

        // The noise may set in, or stop, anywhere in the segment. It shows as steady only once some of it has been observed.
        Predicate<long> isGapAtStart = _gaps.Around(_frames);
        Predicate<long> isGapAtEnd = _gaps.Around(_frames + shape.Frames(LookAheadSeconds - NoiseGaps.SteadySeconds));
        bool IsGap(int framesAgo) => isGapAtStart(_lastWholeFrame - framesAgo) || isGapAtEnd(_lastWholeFrame - framesAgo);

        for (int row = 0; row < rows; row++)
        {
            // A clip shorter than a frame has nothing to estimate from, and is left alone.
            Array.Fill(_targetDb[row], 2 * BarkBands.LowestDb);
            Array.Fill(unit, 0.5f);
            if (!_features[row].IsEmpty)
            {
                (float[] features, float[] anchorDb) = _features[row].Compute(IsGap);
                model.Run([new(FeaturesInput, features, [1, ControllerFeatures.Count, 1, ControllerFeatures.SubBands])], (NoiseOutput, _targetDb[row]), (SettingsOutput, unit));
                TensorPrimitives.Add(_targetDb[row], anchorDb, _targetDb[row]);
            }

            TensorPrimitives.MultiplyAdd(unit, 1f / rows, _targetUnit, _targetUnit);
        }
    }
}
