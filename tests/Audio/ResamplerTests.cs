using Afp.Audio;
using Afp.Dsp;

namespace Afp.Tests.AudioTests;

public class ResamplerTests
{
    [Theory]
    [InlineData(8000, 3000)]
    [InlineData(22050, 6800)]
    [InlineData(35467, 1000)]
    [InlineData(44100, 6800)]
    [InlineData(48000, 6800)]
    [InlineData(96000, 440)]
    [InlineData(768000, 5000)]
    public void A_tone_keeps_its_level_time_and_length(int rate, double hertz)
    {
        float[] converted = Resampler.Convert(Music.Tone(hertz, 1, rate), rate, Music.Rate);
        Assert.Equal(Music.Rate, converted.Length);
        Assert.InRange(Music.LargestDifference(Music.Tone(hertz, 1).AsSpan(200..^200), converted.AsSpan(200..^200)), 0, 3e-4);
    }

    [Theory]
    [InlineData(8050)]
    [InlineData(12000)]
    [InlineData(21000)]
    public void A_tone_above_the_new_Nyquist_frequency_is_75_dB_down(double hertz) =>
        Assert.InRange(Level.ToDb(Level.Rms(Resampler.Convert(Music.Tone(hertz, 1, 44100), 44100, Music.Rate).AsSpan(200..^200)) / 0.3536), -300, -75);

    [Theory]
    [InlineData(1000, 16000)]
    [InlineData(16000, 44100)]
    [InlineData(35467, 16000)]
    [InlineData(44100, 16000)]
    [InlineData(48000, 16000)]
    [InlineData(768000, 1000)]
    public void A_recording_of_any_length_converts_as_if_silence_followed_it(int fromRate, int toRate)
    {
        RateFilter filter = RateFilter.Between(fromRate, toRate);
        foreach (int length in (int[])[0, 1, filter.BlockInputs - 1, filter.BlockInputs, filter.BlockInputs + 1, filter.InputsRead - filter.Lead, (2 * filter.BlockInputs) + 7])
        {
            var random = new Random(length);
            float[] noise = [.. Enumerable.Range(0, length).Select(_ => random.NextSingle() - 0.5f)];
            float[] converted = Resampler.Convert(noise, fromRate, toRate);
            float[] longer = Resampler.Convert((float[])[.. noise, .. new float[filter.InputsRead]], fromRate, toRate);

            Assert.Equal(Math.Ceiling((double)length * toRate / fromRate), converted.Length);
            Assert.Equal(longer[..converted.Length], converted);
        }
    }

    [Fact]
    public void Channels_stay_apart()
    {
        float[] left = Music.Tone(500, 0.5), right = Music.Tone(900, 0.5);
        Assert.Equal(Music.Interleave(Resampler.Convert(left, 16000, 48000), Resampler.Convert(right, 16000, 48000)), new MemorySource(Music.Interleave(left, right), 16000, 2).ToRate(48000).ReadAll());
    }
}
