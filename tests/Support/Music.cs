using Afp.Augment;
using Afp.Augment.Sounds;
using Afp.Augment.Steps;

namespace Afp.Tests.Support;

/// <summary>The audio that tests make for themselves.</summary>
internal static class Music
{
    public const int Rate = 16000;
    public const int TrackSeconds = 40;

    private static readonly ConcurrentDictionary<int, Lazy<float[]>> Tracks = new();

    public static SoundLibrary Sounds { get; } = new();

    public static float[] Track(int number) => Tracks.GetOrAdd(number, seed => new(() => GeneratedMusic.Make(seed, TrackSeconds))).Value;

    public static float[] Cut(this float[] samples, double fromSeconds, double seconds) => samples[(int)(fromSeconds * Rate)..(int)((fromSeconds + seconds) * Rate)];

    public static float[] Times(this float[] samples, double gain) => Array.ConvertAll(samples, sample => (float)(sample * gain));

    public static float[] Plus(this float[] samples, float[] other) => [.. samples.Zip(other, (a, b) => a + b)];

    public static float[] Through(this float[] samples, params IDegradation[] steps) => new Chain("test", steps).Run(samples, Rate, Sounds, Seeds.Random(1, "test")).Samples;

    public static float[] InNoise(this float[] samples, double snrDb) => samples.Through(new BackgroundNoise(snrDb));

    public static float[] Silence(double seconds) => new float[(int)(seconds * Rate)];

    public static float[] Hiss(double seconds, int seed = 1) => Seeds.Random(seed, "hiss").WhiteNoise((int)(seconds * Rate)).Times(0.05);

    public static float[] Tone(double hertz, double seconds, int sampleRate = Rate) =>
        [.. Enumerable.Range(0, (int)(seconds * sampleRate)).Select(i => (float)(0.5 * Math.Sin(2 * Math.PI * hertz * i / sampleRate)))];

    public static float[] Interleave(params float[][] channels) => [.. Enumerable.Range(0, channels[0].Length).SelectMany(frame => channels.Select(channel => channel[frame]))];

    public static double LargestDifference(ReadOnlySpan<float> expected, ReadOnlySpan<float> actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        double largest = 0;
        for (int i = 0; i < expected.Length; i++)
        {
            largest = Math.Max(largest, Math.Abs(expected[i] - actual[i]));
        }

        return largest;
    }
}
