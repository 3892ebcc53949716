using Afp.Augment.Steps;

namespace Afp.Training.Denoising;

/// <summary>The degradations that a detector is trained on: those in which music can only just be found.</summary>
internal static class DetectorChains
{
    private static readonly Response Room = new(SoundKind.Room);
    private static readonly Response Microphone = new(SoundKind.Microphone);
    private static readonly CodecDamage Codec = new((5, 20), (3500, 8000));
    private static readonly Either Loudspeaker = new(new SmallSpeaker((150, 900), (0.05, 0.8)), 0.7, new Response(SoundKind.Loudspeaker));

    private static readonly Chain Anywhere = Place(new Either(new Ambience((-19, -6)), 0.85, new Ambience((-6, 10))));

    private static readonly Chain InCrowd = new("crowd",
    [
        new Sometimes(0.7, Loudspeaker), Room, new Crowd((-18, -6), Talkers: (5, 30)), new Sometimes(0.7, Microphone), new Sometimes(0.7, Codec),
    ]);

    private static readonly Chain Buried = new("buried", [Room, new BackgroundNoise((-23, -10))]);

    private static readonly Chain UnderTalk = new("talk", [new Sometimes(0.3, Room), new Talker((-25, -8)), new Sometimes(0.6, Codec)]);

    private static readonly Chain Call = new("call",
    [
        Room, new Ambience((-8, 8)), new Telephone(LostShare: (0, 0.1)), new CodecDamage((3, 10), (3400, 4000)),
    ]);

    private static readonly Chain Phone = new("phone", [Room, new BackgroundNoise((-6, 10)), Microphone, Codec]);

    public static IReadOnlyList<Chain> ForShortClips { get; } = [Phone, Place(new Ambience((-8, 12)))];

    public static IReadOnlyList<Chain> WithoutOtherMusic { get; } = [Anywhere, Anywhere, InCrowd, Buried, UnderTalk, Call, Phone];

    /// <summary>Each chain as often as it should be drawn. <paramref name="otherMusic"/> gives so many samples of another piece.</summary>
    public static IReadOnlyList<Chain> Mixture(Func<int, Random, float[]> otherMusic)
    {
        var underMusic = new Chain("music-over", [new Sometimes(0.3, Room), new OtherMusic((-20, -8), otherMusic), new Sometimes(0.3, Codec)]);
        return [.. Enumerable.Repeat(Anywhere, 8), .. Enumerable.Repeat(InCrowd, 4), .. Enumerable.Repeat(Buried, 3), underMusic, underMusic, underMusic, UnderTalk, Call];
    }

    private static Chain Place(IDegradation noise) => new("anywhere",
    [
        new Sometimes(0.35, Loudspeaker),
        new Sometimes(0.9, Room),
        noise,
        new Sometimes(0.1, new Talker((-10, 5))),
        new Sometimes(0.45, Microphone),
        new Sometimes(0.15, new AutomaticGain((0.3, 0.9), (0.2, 2))),
        new Sometimes(0.3, new Clipping((0, 0.015))),
        new Sometimes(0.35, new LowPass((1500, 6000))),
        new Sometimes(0.35, new HighPass((20, 300))),
        new Sometimes(0.4, Codec),
    ]);

    private sealed record OtherMusic(Interval SnrDb, Func<int, Random, float[]> Source) : Interference("music", SnrDb)
    {
        public override float[] Draw(Take take) => Source(take.Samples.Length, take.Random);
    }
}
