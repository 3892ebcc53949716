using static TorchSharp.torch;

namespace Afp.Training.Denoising;

/// <summary>The scores of a batch of maps, as verification computes them, in operations that pass gradients.</summary>
/// <param name="Own">For each map, the score of its true peaks.</param>
/// <param name="Rivals">For each map, the scores of the best wrong places, best first.</param>
internal sealed record Standings(Tensor Own, Tensor Rivals)
{
    private const int RivalCount = 16;

    /// <summary>Both tensors are batch × 1 × frames × bins.</summary>
    public static Standings Of(Tensor evidence, Tensor peakWeights, RivalCatalog catalog)
    {
        Tensor binMeans = evidence.mean([2], keepdim: true);
        Tensor held = (binMeans - binMeans.mean([3], keepdim: true)) * ScoreMap.HeldShareOf((int)evidence.shape[2]);
        Tensor centred = evidence - binMeans + held;
        Tensor maps = (centred / centred.square().mean([2, 3], keepdim: true).clamp_min(ScoreMap.LeastVariance).sqrt()).flatten(1);
        List<Peak[]>[] rivals = FindRivals(maps, peakWeights, catalog);
        (Tensor cells, Tensor weights) = Tabulate(rivals, (int)evidence.shape[3]);
        Tensor atRivals = maps.gather(1, cells.to(maps.device)).view(weights.shape);
        return new Standings(Score(maps, peakWeights.flatten(1)), Score(atRivals, weights.to(maps.dtype, maps.device)));
    }

    public IEnumerable<Contest> Contests()
    {
        float[] own = [.. Own.cpu().data<float>()];
        float[] best = [.. Rivals.amax([1]).cpu().data<float>()];
        return own.Zip(best, (trueScore, rivalScore) => new Contest(trueScore, rivalScore));
    }

    /// <summary>Asks that the true peaks stand well above the mean of the rivals. Examples that already do teach little.</summary>
    public Tensor Loss()
    {
        // The rule accepts from about 1.4 times the rivals.
        const double WantedRatio = 1.45;
        const double Softness = 0.3;

        Tensor ratio = Own / Rivals.mean([1]).clamp_min(1);
        return nn.functional.softplus((WantedRatio - ratio) / Softness).mean();
    }

    private static Tensor Score(Tensor values, Tensor weights) => (values * weights).sum(-1) / (weights.square().sum(-1) + PeakScorer.WeightPrior).sqrt();

    private static List<Peak[]>[] FindRivals(Tensor maps, Tensor peakWeights, RivalCatalog catalog)
    {
        int bins = (int)peakWeights.shape[3];
        List<Peak[]> RivalsOf(int example)
        {
            using Spectrogram values = Spectrogram.Of(Floats(maps[example]), bins);
            using var map = new ScoreMap(values, heldShare: 1);
            IEnumerable<Peak> cells = Floats(peakWeights[example]).Select((weight, cell) => new Peak(cell / bins, cell % bins, weight));
            return catalog.Best(map, [.. cells.Where(cell => cell.Weight > 0)], RivalCount);
        }

        return [.. Enumerable.Range(0, (int)maps.shape[0]).Select(RivalsOf)];
    }

    private static float[] Floats(Tensor values) => MemoryMarshal.Cast<byte, float>(values.detach().@float().cpu().contiguous().bytes).ToArray();

    // Every rival gets as many slots as the fullest needs; spare ones have no weight. Too few rivals are repeated.
    private static (Tensor Cells, Tensor Weights) Tabulate(List<Peak[]>[] rivals, int bins)
    {
        int slots = Math.Max(1, rivals.Max(places => places.Max(peaks => peaks.Length)));
        long[] cells = new long[rivals.Length * RivalCount * slots];
        float[] weights = new float[cells.Length];
        for (int row = 0; row < rivals.Length * RivalCount; row++)
        {
            List<Peak[]> places = rivals[row / RivalCount];
            foreach ((int slot, Peak peak) in places[row % RivalCount % places.Count].Index())
            {
                cells[(row * slots) + slot] = (peak.Frame * bins) + peak.Bin;
                weights[(row * slots) + slot] = peak.Weight;
            }
        }

        // Cloned, since a tensor made from an array shares its memory.
        return (tensor(cells, [rivals.Length, RivalCount * slots]).clone(), tensor(weights, [rivals.Length, RivalCount, slots]).clone());
    }
}
