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
        List<Peak[]>[] rivals = FindRivals(maps, (int)evidence.shape[3], catalog);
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
        // The rule accepts from about 1.4 times the rivals, and needs more in a large catalogue.
        const double WantedRatio = 1.7;
        const double Softness = 0.45;

        Tensor ratio = Own / Rivals.mean([1]).clamp_min(1);
        return nn.functional.softplus((WantedRatio - ratio) / Softness).mean();
    }

    private static Tensor Score(Tensor values, Tensor weights) => (values * weights).sum(-1) / (weights.square().sum(-1) + PeakScorer.WeightPrior).sqrt();

    private static List<Peak[]>[] FindRivals(Tensor maps, int bins, RivalCatalog catalog)
    {
        Tensor plain = maps.detach().@float().cpu().contiguous();
        int size = (int)maps.shape[1];
        var rivals = new List<Peak[]>[maps.shape[0]];
        for (int i = 0; i < rivals.Length; i++)
        {
            using Spectrogram values = Spectrogram.Of(MemoryMarshal.Cast<byte, float>(plain.bytes).Slice(i * size, size), bins);
            using var map = new ScoreMap(values, heldShare: 1);
            rivals[i] = catalog.Best(map, RivalCount);
        }

        return rivals;
    }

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
