using Afp.Audio;
using Afp.Augment.Sounds;
using Afp.Benchmarks.Support;
using Afp.Dsp;
using NAudio.Dsp;

namespace Afp.Benchmarks;

/// <summary>afp has its own FFT and resampler only as long as they beat those of the libraries that it ships with.</summary>
internal static class LibraryBenchmark
{
    private const int FftSize = 4096;
    private const int FromRate = 44100;

    public static void Run()
    {
        CompareFfts();
        CompareResamplers();
    }

    private static void CompareFfts()
    {
        float[] frame = GeneratedMusic.Make(1, 1)[..FftSize];
        RealFft fft = RealFft.Of(FftSize);
        float[] real = new float[fft.Bins];
        float[] imaginary = new float[fft.Bins];
        float[] packed = new float[FftSize + 2];
        var processor = new FftProcessor(FftSize);
        var spectrum = new Complex[fft.Bins];

        double own = StageBenchmarks.MeanSeconds(5000, _ => fft.Forward(frame, real, imaginary));
        double mathNet = StageBenchmarks.MeanSeconds(500, _ =>
        {
            frame.CopyTo(packed, 0);
            MathNet.Numerics.IntegralTransforms.Fourier.ForwardReal(packed, FftSize);
        });
        double nAudio = StageBenchmarks.MeanSeconds(5000, _ => processor.RealForward(frame, spectrum));
        Targets.AtLeast("the FFT, times as fast as Math.NET's", mathNet / own, 1);
        Targets.AtLeast("the FFT, times as fast as NAudio's", nAudio / own, 1);
    }

    private static void CompareResamplers()
    {
        float[] music = Resampler.Convert(GeneratedMusic.Make(1, 10), Scratch.SampleRate, FromRate);
        double own = StageBenchmarks.MeanSeconds(50, _ => Resampler.Convert(music, FromRate, Scratch.SampleRate));
        double nAudio = StageBenchmarks.MeanSeconds(10, _ => ResampleWithNAudio(music));
        Targets.AtLeast("the resampler, times as fast as NAudio's with as long a sinc", nAudio / own, 1);
    }

    private static void ResampleWithNAudio(float[] music)
    {
        var resampler = new WdlResampler();
        resampler.SetMode(interp: false, filtercnt: 0, sinc: true, sinc_size: new SincKernel(FromRate, Scratch.SampleRate).Length);
        resampler.SetFeedMode(wantInputDriven: true);
        resampler.SetRates(FromRate, Scratch.SampleRate);
        int count = resampler.ResamplePrepare(music.Length, 1, out Span<float> input);
        music.AsSpan(0, count).CopyTo(input);
        resampler.ResampleOut(new float[music.Length], count, music.Length, 1);
    }
}
