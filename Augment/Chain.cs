using Afp.Augment.Steps;

namespace Afp.Augment;

/// <summary>Degradations applied in order.</summary>
internal sealed record Chain(string Name, IReadOnlyList<IDegradation> Steps) : IDegradation
{
    public void Apply(Take take)
    {
        foreach (IDegradation step in Steps)
        {
            step.Apply(take);
        }
    }

    /// <summary>Degrades a copy of the samples.</summary>
    public Take Run(ReadOnlySpan<float> samples, int sampleRate, SoundLibrary sounds, Random random)
    {
        var take = new Take(samples.ToArray(), sampleRate, sounds, random);
        if (!samples.IsEmpty)
        {
            Apply(take);
        }

        return take;
    }

    /// <summary>The same chain with every mixed-in sound at one signal-to-noise ratio.</summary>
    public Chain AtSnr(double snrDb) => this with { Steps = [.. Steps.Select(step => AtSnr(step, snrDb))] };

    public bool AddsNoise() => !AtSnr(double.NaN).Steps.SequenceEqual(Steps);

    private static IDegradation AtSnr(IDegradation step, double snrDb) => step switch
    {
        Interference mixed => mixed with { SnrDb = snrDb },
        Sometimes sometimes => sometimes with { Step = AtSnr(sometimes.Step, snrDb) },
        Either either => new Either(AtSnr(either.First, snrDb), either.FirstProbability, AtSnr(either.Second, snrDb)),
        _ => step,
    };
}
