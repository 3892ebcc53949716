using System.Numerics;
using Afp.Dsp;
using MathNet.Numerics.IntegralTransforms;

namespace Afp.Tests.DspTests;

public class TransformTests
{
    [Theory]
    [InlineData(512)]
    [InlineData(1024)]
    [InlineData(32768)]
    public void The_FFT_equals_MathNets_and_its_inverse_undoes_it(int length)
    {
        float[] samples = Music.Hiss(3)[..length], re = new float[(length / 2) + 1], im = new float[re.Length], back = new float[length];
        Complex[] expected = [.. samples.Select(sample => new Complex(sample, 0))];
        Fourier.Forward(expected, FourierOptions.Matlab);
        RealFft.Of(length).Forward(samples, re, im);
        RealFft.Of(length).Inverse(re, im, back);
        Assert.InRange(re.Select((real, bin) => (new Complex(real, im[bin]) - expected[bin]).Magnitude).Max(), 0, 1e-4);
        Assert.InRange(Music.LargestDifference(samples, back), 0, 1e-6);
    }

    [Fact]
    public void Convolution_equals_the_direct_sum_across_blocks()
    {
        float[] signal = Music.Hiss(0.6), response = Music.Hiss(0.01, seed: 2);
        float[] expected = [.. Enumerable.Range(7, signal.Length).Select(at => response.Select((tap, delay) => at - delay >= 0 && at - delay < signal.Length ? tap * signal[at - delay] : 0).Sum())];
        Assert.InRange(Music.LargestDifference(expected, Convolution.Of(signal, response, 7, signal.Length)), 0, 1e-6);
    }

    [Fact]
    public void The_fast_logarithm_is_close_over_the_whole_range()
    {
        for (double value = 1e-9; value < 1e12; value *= 1.013)
        {
            Assert.Equal(Math.Log((float)value), FastMath.Log(new Vector<float>((float)value))[0], 4e-6);
        }
    }
}
