using System.Numerics;

namespace Afp.Denoiser.Restoration.Generative.Diffusion;

/// <summary>
/// Runs the diffusion model: a U-Net between an <see cref="InvertibleCqt"/> and its inverse (Moliner et al., 2023). Its graph holds the
/// backward pass too. The distance to the target is taken between the coefficients, so that one run gives both results.
/// </summary>
internal sealed class CqtPrior : IMusicPrior, IDisposable
{
    public const string Kind = "diffusion";
    public const string SampleRateKey = "afp.sampleRate";
    public const string SamplesKey = "afp.blockSamples";
    public const string BinsKey = "afp.bins";
    public const string NoisyInput = "noisy";
    public const string ContextInput = "context";
    public const string DoubtInput = "doubt";
    public const string TargetInput = "target";
    public const string CleanOutput = "clean";
    public const string GradientOutput = "gradient";

    private readonly OnnxModel _model;

    public CqtPrior(OnnxModel model)
    {
        _model = model;
        try
        {
            int sampleRate = (int)model.Number(SampleRateKey, 8000, 96_000);
            int samples = (int)model.Number(SamplesKey, sampleRate / 2, 4 * sampleRate);
            int bins = (int)model.Number(BinsKey, 64, 1024);
            Cqt = BitOperations.IsPow2(samples) && bins % Lanes.Most == 0 ? new InvertibleCqt(sampleRate, samples, bins) : throw model.Damaged(SamplesKey);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public InvertibleCqt Cqt { get; }

    public (float[] Clean, float[] Away) Denoise(float[] noisy, double sigma, float[] target)
    {
        var view = new CqtView(Cqt, sigma);
        long[] shape = [1, 2, Cqt.Frames, Cqt.Bins];
        ModelInput[] inputs =
        [
            new(NoisyInput, view.Of(noisy), shape),
            new(ContextInput, view.Context(), [1, CqtView.ContextChannels, 1, Cqt.Bins]),
            new(DoubtInput, new[] { view.Doubt }, [1, 1, 1, 1]),
            new(TargetInput, view.Of(target), shape),
        ];

        float[] clean = new float[inputs[0].Values.Length];
        float[] gradient = new float[clean.Length];
        _model.Run(inputs, (CleanOutput, clean), (GradientOutput, gradient));
        return (view.ToSamples(clean), view.GradientOfSamples(gradient));
    }

    public void Dispose() => _model.Dispose();
}
