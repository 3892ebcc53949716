using Afp.Augment;
using Afp.Denoiser;
using Afp.Denoiser.Restoration;
using Afp.Denoiser.Restoration.Generative;
using Afp.Denoiser.Restoration.Generative.Mel;
using Afp.Denoiser.Restoration.Spectral;
using Afp.Dsp;
using Afp.Evaluation.Metrics;

namespace Afp.Tests.DenoiserTests;

public class ShippedGenerativeTests
{
    [Theory]
    [InlineData(10, 13)]
    [InlineData(60, 20)]
    public void Diffusion_removes_hiss_and_spares_clean_music(double snrDb, double leastDb)
    {
        float[] clean = Music.Track(1).Cut(2, 1);
        float[] hiss = Music.Hiss(1);
        Level.SetRms(hiss, Level.Rms(clean) / Level.FromDb(snrDb));
        using GenerativeRestorer restorer = GenerativeRestorer.Load(new(Methods.Diffusion));

        float[] mended = restorer.Apply(clean.Plus(hiss), Music.Rate);

        Assert.InRange(AudioMetrics.SiSdrDb(clean, mended), leastDb, 100);
    }

    [Theory]
    [InlineData(Vocoders.Mask)]
    [InlineData(Vocoders.GriffinLim)]
    [InlineData(Vocoders.DiffWave)]
    public void Mel2Mel_brings_amateur_recordings_nearer_to_their_music(string vocoder)
    {
        using GenerativeRestorer restorer = GenerativeRestorer.Load(new(Methods.Mel2Mel) { Vocoder = vocoder });
        double before = 0;
        double after = 0;
        foreach (int number in Enumerable.Range(1, 4))
        {
            float[] clean = Music.Track(number).Cut(2, 4);
            float[] heard = Presets.Amateur.Run(clean, Music.Rate, Music.Sounds, Seeds.Random(number, "amateur")).Samples;
            before += AudioMetrics.L1Distance(clean, heard, Music.Rate);
            after += AudioMetrics.L1Distance(clean, restorer.Apply(heard, Music.Rate), Music.Rate);
        }

        Assert.InRange(after / before, 0, 0.9);
    }

    [Fact]
    public void DiffWave_follows_its_mel_spectrogram()
    {
        float[] clean = AtUsualLevel(Music.Track(1).Cut(2, 3));
        float[] another = AtUsualLevel(Music.Track(2).Cut(2, 3));

        double distance = AudioMetrics.L1Distance(clean, Redrawn(clean), Music.Rate);

        // Untrained weights pass a half, since the mel spectrogram shapes whatever they draw.
        Assert.InRange(distance, 0, AudioMetrics.L1Distance(clean, another, Music.Rate) / 4);
    }

    [Theory]
    [InlineData(261.6)]
    [InlineData(440)]
    [InlineData(1046.5)]
    public void DiffWave_keeps_a_notes_pitch(double hertz)
    {
        float[] note = AtUsualLevel(Music.Tone(hertz, 3).Plus(Music.Tone(2 * hertz, 3).Times(0.3)));
        var fine = new StftShape(Music.Rate, Size: 16_384);

        float[] power = Spectra.Of(Redrawn(note), fine).Power();

        double strongestHz = Array.IndexOf(power, power.Max()) % fine.Bins * fine.BinHz;
        Assert.InRange(12 * Math.Log2(strongestHz / hertz), -0.5, 0.5);
    }

    private static float[] AtUsualLevel(float[] samples)
    {
        float[] clip = samples[..MelSpectrogram.SamplesOf(128)];
        Level.SetRms(clip, MelSpectrogram.UsualRms);
        return clip;
    }

    private static float[] Redrawn(float[] samples)
    {
        using var vocoder = new DiffWaveVocoder(OnnxModel.Load(null, ShippedModel.DiffWave, DiffWaveVocoder.Kind));
        return vocoder.Sound(MelSpectrogram.Of(samples), new Random(1), CancellationToken.None);
    }
}
