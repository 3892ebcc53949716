using System.Numerics;
using Afp.Audio;
using Afp.Fingerprint;
using MathNet.Numerics;

namespace Afp.Tests.FingerprintTests;

public class CqtTests
{
    private static readonly CqtSettings Settings = new();

    [Theory]
    [InlineData(0)]
    [InlineData(0.5)]
    public void It_equals_its_definition(double binOffset)
    {
        float[] samples = Music.Track(1).Cut(3, 4).Plus(Music.Hiss(4));
        using Spectrogram fast = Cqt.For(Settings, binOffset).Transform(samples);
        foreach (int frame in (int[])[0, 57, 111, 112, 249])
        {
            double[] direct = [.. Enumerable.Range(0, Settings.Bins).Select(bin => Directly(samples, frame, bin + binOffset))];
            Assert.InRange(Distance.Euclidean(direct, [.. fast.Row(frame).ToArray().Select(value => (double)value)]) / Math.Sqrt(direct.Sum(value => value * value)), 0, 0.005);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(28672)]
    [InlineData(30720)]
    [InlineData(100_001)]
    public void A_stream_gives_the_same_frames(int length)
    {
        float[] samples = Music.Track(1)[16000..(16000 + length)], block = new float[Cqt.For(Settings).FramesPerBlock * Settings.Bins];
        var stream = new CqtStream(Cqt.For(Settings), new MemorySource(samples, Music.Rate).Fill);
        var frames = new List<float>();
        while (stream.ReadBlock(block) is > 0 and int count)
        {
            frames.AddRange(block[..(count * Settings.Bins)]);
        }

        Assert.Equal(Cqt.For(Settings).Transform(samples).Values.ToArray(), frames);
    }

    private static double Directly(float[] samples, int frame, double bin)
    {
        double hertz = 110 * Math.Pow(2, bin / 24), length = Music.Rate * Math.Min(80 / hertz, 0.256), energy = 0;
        Complex sum = 0;
        for (int offset = -(int)(length / 2); offset <= length / 2; offset++)
        {
            double window = Math.Pow(Trig.Cos(Math.PI * offset / length), 2);
            energy += window * window;
            sum += samples.ElementAtOrDefault((frame * 256) + offset) * window * new Complex(0, -Constants.Pi2 * hertz * offset / Music.Rate).Exp();
        }

        return sum.Magnitude / Math.Sqrt(energy) * Math.Sqrt(hertz / 1000);
    }
}
