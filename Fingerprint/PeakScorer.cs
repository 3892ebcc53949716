namespace Afp.Fingerprint;

/// <summary>How well a reference's peaks fit a query's map.</summary>
/// <param name="Score">The weighted sum of the map at the peaks, over the root of the squared weights.</param>
/// <param name="ChanceSpread">The RMS of that score with the peaks transposed and moved: what such music scores by chance.</param>
/// <param name="PatchNorm">The root of the squared sums of patches of an octave by half a second. Near the score, one patch made it all.</param>
/// <param name="PeakNorm">The same for single peaks.</param>
internal readonly record struct Fit(float Score, float ChanceSpread, float PatchNorm, float PeakNorm)
{
    /// <summary>Below this spread, the peaks lie on silence or are too few.</summary>
    public const float LeastSpread = 0.6f;

    /// <summary>The score, discounted for music that scores high by chance. The spread is itself unsure, so only its root is taken.</summary>
    public double Strength => Score / Math.Sqrt(Math.Max(ChanceSpread, LeastSpread));
}

/// <summary>An alignment, and the score of a reference's peaks there.</summary>
internal readonly record struct ScoredAlignment(Alignment Alignment, float Score);

/// <summary>Scores a reference's peaks against a query's map. It keeps buffers, so each thread needs its own.</summary>
internal sealed class PeakScorer
{
    /// <summary>Added to the squared weights, so that a few peaks at a track's edge cannot score high.</summary>
    public const float WeightPrior = 20;

    private const int ChanceFrames = 64;
    private const int PatchFrames = 32;
    private const int PatchBins = 24;

    private (int Index, float Weight)[] _laid = [];
    private int _count;
    private float _scale;

    /// <summary>The reference's peaks, which the caller fills.</summary>
    public List<Peak> Peaks { get; } = [];

    // Even numbers of bins are semitones, where music in the same key would land.
    private static ReadOnlySpan<int> ChanceShiftsBins => [-10, -8, -4, -2, 2, 4, 6, 10];

    /// <summary>The score of peaks whose weighted evidence and squared weights have these sums.</summary>
    public static double Score(double evidence, double squaredWeights) => evidence / Math.Sqrt(squaredWeights + WeightPrior);

    /// <summary>Finds the best offset and tempo. Tempos turn about the middle of the query.</summary>
    public ScoredAlignment BestAlignment(ScoreMap map, Alignment start, Leeway leeway)
    {
        int centre = map.Frames / 2;
        int steps = (int)Math.Round(leeway.TempoShare * centre / leeway.StepFrames);
        ScoredAlignment best = BestOffset(map, start, leeway.OffsetFrames);
        for (int step = -steps; step <= steps; step++)
        {
            if (step == 0)
            {
                continue;
            }

            double tempo = start.Tempo * (1 + (step * leeway.StepFrames / centre));
            ScoredAlignment other = BestOffset(map, start.AtTempo(tempo, centre), leeway.OffsetFrames);
            if (other.Score > best.Score)
            {
                best = other;
            }
        }

        return best;
    }

    /// <summary>Finds the best offset within <paramref name="reachFrames"/>, which is a multiple of 8 up to 64.</summary>
    public ScoredAlignment BestOffset(ScoreMap map, Alignment alignment, int reachFrames)
    {
        Span<float> scores = stackalloc float[2 * reachFrames];
        Lay(map, alignment);
        Scan(map.Values, -reachFrames, scores);
        int best = reachFrames;
        for (int i = 0; i < scores.Length; i++)
        {
            best = scores[i] > scores[best] ? i : best;
        }

        return new ScoredAlignment(alignment.From(reachFrames - best), scores[best]);
    }

    /// <summary>The offset to a fraction of a frame, from a parabola through the scores around it.</summary>
    public Alignment BetweenFrames(ScoreMap map, Alignment alignment)
    {
        Span<float> scores = stackalloc float[Lanes.Most];
        alignment = alignment.Tempo == 1 ? alignment with { Offset = Math.Round(alignment.Offset) } : alignment;
        Lay(map, alignment);
        Scan(map.Values, -1, scores);
        float curve = scores[0] - (2 * scores[1]) + scores[2];
        return curve < 0 ? alignment.From(-Math.Clamp((scores[0] - scores[2]) / (2 * curve), -0.5, 0.5)) : alignment;
    }

    public Fit Measure(ScoreMap map, Alignment alignment)
    {
        Lay(map, alignment);
        ReadOnlySpan<float> values = map.Values;
        int patchRows = ((map.Bins + ScoreMap.MarginBins) / PatchBins) + 1;
        Span<float> patches = stackalloc float[patchRows * ((map.Stride / PatchFrames) + 1)], chance = stackalloc float[2 * ChanceFrames];
        float score = 0, peakEnergy = 0, chanceEnergy = 0;
        foreach ((int index, float weight) in _laid.AsSpan(0, _count))
        {
            (int row, int column) = Math.DivRem(index, map.Stride);
            float term = weight * values[index] * _scale;
            score += term;
            peakEnergy += term * term;
            patches[(column / PatchFrames * patchRows) + ((row - ScoreMap.MarginBins) / PatchBins)] += term;
        }

        foreach (int shift in ChanceShiftsBins)
        {
            Scan(values, (shift * map.Stride) - ChanceFrames, chance);
            chanceEnergy += Energy(chance) / (chance.Length * ChanceShiftsBins.Length);
        }

        return new Fit(score, MathF.Sqrt(chanceEnergy), MathF.Sqrt(Energy(patches)), MathF.Sqrt(peakEnergy));
    }

    /// <summary>Adds, for each frame of the query, the weighted map at its peaks and their squared weights.</summary>
    public void AddProfile(ScoreMap map, Alignment alignment, Span<float> evidence, Span<float> weights)
    {
        Lay(map, alignment);
        foreach ((int index, float weight) in _laid.AsSpan(0, _count))
        {
            int frame = (index % map.Stride) - ScoreMap.MarginFrames;
            evidence[frame] += weight * map.Values[index];
            weights[frame] += weight * weight;
        }
    }

    private static float Energy(ReadOnlySpan<float> values)
    {
        float energy = 0;
        foreach (float value in values)
        {
            energy += value * value;
        }

        return energy;
    }

    /// <summary>Finds the cell of the map under each peak. Peaks beyond its edges are left out.</summary>
    private void Lay(ScoreMap map, Alignment alignment)
    {
        if (_laid.Length <= Peaks.Count)
        {
            _laid = new (int, float)[2 * Peaks.Count + 1];
        }

        // Frames are counted from the margin, so that truncation rounds the same way on both sides of zero.
        int origin = (int)alignment.Offset, shift = alignment.BinShift, stride = map.Stride, count = 0;
        float step = (float)(1 / alignment.Tempo), first = (float)alignment.QueryFrame(origin) + ScoreMap.MarginFrames + 0.5f, energy = WeightPrior;
        uint frames = (uint)map.Frames, bins = (uint)map.Bins;
        Span<(int Index, float Weight)> laid = _laid;
        foreach (Peak peak in CollectionsMarshal.AsSpan(Peaks))
        {
            int column = float.ConvertToIntegerNative<int>(first + ((peak.Frame - origin) * step)), bin = peak.Bin + shift;
            if ((uint)(column - ScoreMap.MarginFrames) < frames && (uint)bin < bins)
            {
                laid[count++] = (((bin + ScoreMap.MarginBins) * stride) + column, peak.Weight);
                energy += peak.Weight * peak.Weight;
            }
        }

        (_count, _scale) = (count, 1 / MathF.Sqrt(energy));
    }

    // The map's margins keep every load inside it. The scores' length is a multiple of 16.
    private void Scan(ReadOnlySpan<float> map, int firstShift, Span<float> scores)
    {
        const int WideVectors = 8;
        Span<Vector<float>> sums = scores.AsVectors();
        int done = 0;
        for (; done + WideVectors <= sums.Length; done += WideVectors)
        {
            ScanEight(map, firstShift + (done * Vector<float>.Count), sums[done..]);
        }

        for (; done < sums.Length; done += 2)
        {
            ScanTwo(map, firstShift + (done * Vector<float>.Count), sums[done..]);
        }
    }

    // Each sum waits on its own last addition, so many at once keep the processor busy.
    private void ScanEight(ReadOnlySpan<float> map, int shift, Span<Vector<float>> sums)
    {
        nuint lanes = (nuint)Vector<float>.Count;
        ref float origin = ref MemoryMarshal.GetReference(map);
        Vector<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        foreach ((int index, float weight) in _laid.AsSpan(0, _count))
        {
            var weights = new Vector<float>(weight);
            ref float cell = ref Unsafe.Add(ref origin, index + shift);
            a = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref cell), weights, a);
            b = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref cell, lanes), weights, b);
            c = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref cell, 2 * lanes), weights, c);
            d = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref cell, 3 * lanes), weights, d);
            e = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref cell, 4 * lanes), weights, e);
            f = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref cell, 5 * lanes), weights, f);
            g = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref cell, 6 * lanes), weights, g);
            h = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref cell, 7 * lanes), weights, h);
        }

        (sums[0], sums[1], sums[2], sums[3]) = (a * _scale, b * _scale, c * _scale, d * _scale);
        (sums[4], sums[5], sums[6], sums[7]) = (e * _scale, f * _scale, g * _scale, h * _scale);
    }

    // If only one vector is left, both sums are that one.
    private void ScanTwo(ReadOnlySpan<float> map, int shift, Span<Vector<float>> sums)
    {
        int second = Math.Min(1, sums.Length - 1);
        int next = second * Vector<float>.Count;
        ref readonly float origin = ref map[0];
        Vector<float> low = default, high = default;
        foreach ((int index, float weight) in _laid.AsSpan(0, _count))
        {
            var weights = new Vector<float>(weight);
            low = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in origin, (nuint)(index + shift)), weights, low);
            high = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in origin, (nuint)(index + shift + next)), weights, high);
        }

        sums[0] = low * _scale;
        sums[second] = high * _scale;
    }
}
