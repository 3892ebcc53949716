using Afp.Denoiser.Restoration.Generative.Diffusion;
using Afp.Denoiser.Restoration.Generative.Mel;

namespace Afp.Denoiser.Restoration.Generative;

/// <summary>A method that draws the music anew, block by block. It is ready to mend any number of recordings at once.</summary>
internal abstract class GenerativeRestorer(RestorationOptions options) : IRestorer
{
    protected RestorationOptions Options => options;

    public static GenerativeRestorer Load(RestorationOptions options, ILogger? logger = null) =>
        options.Method == Methods.Mel2Mel ? new Mel2MelRestorer(options, logger) : new DiffusionRestorer(options, logger);

    /// <param name="open">Gives the recording from its start, each time that it is called.</param>
    /// <param name="noise">Recordings of the noise alone, for a method that takes them.</param>
    /// <param name="cancellation">Stops the blocks in work.</param>
    public IAudioSource Apply(Func<IAudioSource> open, NoiseFiles? noise, CancellationToken cancellation) => Apply(open, noise, Environment.ProcessorCount, cancellation);

    /// <summary>On the caller's thread: whoever has many clips shares them out among the cores.</summary>
    public float[] Apply(float[] mono, int sampleRate, float[]? noise = null) =>
        Apply(() => new MemorySource(mono, sampleRate), noise: null, threads: 1, CancellationToken.None).ReadAll();

    public abstract void Dispose();

    protected abstract BlockPlan Plan(Func<IAudioSource> open, NoiseFiles? noise, CancellationToken cancellation);

    private IAudioSource Apply(Func<IAudioSource> open, NoiseFiles? noise, int threads, CancellationToken cancellation)
    {
        if (options.Strength == 0)
        {
            return open();
        }

        BlockPlan plan = Plan(open, noise, cancellation);
        return new Blockwise(open(), plan, options.Seed, threads);
    }
}
