using Afp.Augment.Steps;

namespace Afp.Training.Denoising;

/// <summary>The default degradations for training: far wider than the paper's, since real phones are.</summary>
internal static class TrainingChains
{
    private static readonly Chain Wide = new("wide",
    [
        new Sometimes(0.35, new Either(new SmallSpeaker((150, 900), (0.05, 0.8)), 0.7, new Response(SoundKind.Loudspeaker))),
        new Sometimes(0.9, new Response(SoundKind.Room)),
        new Either(new Ambience((-15, -3)), 0.75, new Ambience((-3, 15))),
        new Sometimes(0.12, new Talker((-15, 3))),
        new Sometimes(0.45, new Response(SoundKind.Microphone)),
        new Sometimes(0.15, new AutomaticGain((0.3, 0.9), (0.2, 2))),
        new Sometimes(0.4, new Clipping((0, 0.015))),
        new Sometimes(0.4, new LowPass((1500, 6000))),
        new Sometimes(0.4, new HighPass((20, 300))),
        new Sometimes(0.35, new CodecDamage((5, 20), (3500, 8000))),
    ]);

    private static readonly Chain Dry = new("dry", [new Either(new Ambience((-15, 15)), 0.7, new Talker((-18, 0)))]);

    private static readonly Chain Listening = new("listening", [new Either(new Ambience((-3, 30)), 0.65, new Hiss((-3, 30)))]);

    /// <summary>The mask is for recordings that are worth listening to, so training it adds milder examples.</summary>
    public static IReadOnlyList<Chain> Mixture(bool withMask) => [Wide, Wide, Wide, Wide, Wide, Dry, .. withMask ? [Listening, Listening] : Array.Empty<Chain>()];

    /// <summary>For a mask alone, which learns nothing from damage that is more than added noise.</summary>
    public static IReadOnlyList<Chain> ForListening { get; } = [Dry, Listening, Listening, Listening];

    public static bool OnlyAdds(IDegradation step) => step switch
    {
        Chain chain => chain.Steps.All(OnlyAdds),
        Either either => OnlyAdds(either.First) && OnlyAdds(either.Second),
        Sometimes sometimes => OnlyAdds(sometimes.Step),
        _ => step is Interference,
    };

    private sealed record Hiss(Interval SnrDb) : Interference("hiss", SnrDb)
    {
        public override float[] Draw(Take take)
        {
            float[] hiss = take.Random.WhiteNoise(take.Samples.Length);
            new LowPass(take.Random.BetweenLog(200, 60_000)).Apply(new Take(hiss, take.SampleRate, take.Sounds, take.Random));
            return hiss;
        }
    }
}
