using System.Numerics.Tensors;
using Afp.Denoiser;
using Afp.Fingerprint;

namespace Afp.Tests.DenoiserTests;

public class ToneFeaturesTests
{
    private const int Frames = 250;
    private const int Bin = 110;
    private const int LongContrastPlane = 1;

    private static readonly CqtSettings Settings = new();

    [Theory]
    [InlineData(0, Bin)]
    [InlineData(1, Bin - 1)]
    public void A_held_note_far_under_the_noise_stands_out_in_its_bin_in_every_row(double binOffset, int expected)
    {
        float[] heard = Music.Tone(Settings.FrequencyHz(Bin), 4).Times(0.02).Plus(Music.Hiss(4));

        using Spectrogram planes = ToneFeatures.Of(new Waveform(heard, binOffset), Frames, Settings);

        int rows = ToneFeatures.Rows(Frames);
        Assert.All(Enumerable.Range(8, rows - 16), row => Assert.Equal(expected, TensorPrimitives.IndexOfMax<float>(planes.Row((LongContrastPlane * rows) + row))));
    }

    [Fact]
    public void Loudness_makes_no_difference()
    {
        float[] heard = Music.Track(1).Cut(3, 4).InNoise(0);

        using Spectrogram loud = ToneFeatures.Of(new Waveform(heard), Frames, Settings);
        using Spectrogram quiet = ToneFeatures.Of(new Waveform(heard.Times(0.01)), Frames, Settings);

        Assert.InRange(Music.LargestDifference(loud.Values, quiet.Values), 0, 0.01);
    }

    [Fact]
    public void No_sound_gives_flat_planes()
    {
        using Spectrogram planes = ToneFeatures.Of(default, Frames, Settings);

        Assert.All(planes.Values.ToArray(), value => Assert.Equal(0, value, 1e-3));
    }
}
