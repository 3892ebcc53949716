using System.Numerics.Tensors;
using Afp.Augment;
using Afp.Augment.Steps;
using Afp.Dsp;
using Afp.Evaluation.Metrics;

namespace Afp.Tests.AugmentTests;

public class DegradationTests : TempFolder
{
    private static readonly float[] Clean = Music.Track(1).Cut(2, 4);

    [Theory]
    [InlineData(-10)]
    [InlineData(0)]
    [InlineData(17.5)]
    public void Whatever_is_mixed_in_is_at_the_SNR(double snrDb) => Assert.All<IDegradation>(
        [new BackgroundNoise(snrDb), new Talker(snrDb), new Babble(snrDb, 5), new TapeHiss(snrDb), new RecordCrackle(snrDb, 100)],
        step => Assert.Equal(snrDb, AudioMetrics.SnrDb(Clean, Clean.Through(step)), 0.01));

    [Theory]
    [InlineData(150)]
    [InlineData(2400)]
    [InlineData(6000)]
    public void Filters_are_3_dB_down_at_the_cut_off(double hertz) => Assert.All<IDegradation>([new HighPass(hertz), new LowPass(hertz)], filter => Assert.Equal(-3.01, GainDb(filter, hertz), 0.02));

    [Fact]
    public void Filters_have_their_slopes()
    {
        Assert.Equal(-6, GainDb(new HighPass(2000), 50) - GainDb(new HighPass(2000), 100), 0.05);
        Assert.Equal(-24, GainDb(new SmallSpeaker(800, 0), 50) - GainDb(new SmallSpeaker(800, 0), 100), 0.3);
        Assert.Equal(Clean, Clean.Through(new LowPass(9000), new HighPass(0)));
        Assert.Equal(-5, GainDb(new Gain(-5), 440), 1e-3);
        Assert.InRange(GainDb(new CodecDamage(20, 4000), 6000), -1000, -40);
    }

    [Theory]
    [InlineData(100, "bassDb")]
    [InlineData(300, "lowMiddleDb")]
    [InlineData(900, "lowMiddleDb")]
    [InlineData(1100, "highMiddleDb")]
    [InlineData(3900, "highMiddleDb")]
    [InlineData(4100, "trebleDb")]
    public void The_equaliser_gives_each_band_the_gain_that_it_logs(double hertz, string band)
    {
        float[] tone = Music.Tone(hertz, 3);

        Take take = new Chain("test", [new Equaliser((-15, 15))]).Run(tone, Music.Rate, Music.Sounds, Seeds.Random(1, "bands"));

        Assert.Equal(4, take.Log.Select(drawn => drawn.Value).Distinct().Count());
        Assert.Equal((double)take.Log.Single(drawn => drawn.Name == band).Value, Level.ToDb(Level.Rms(take.Samples.Cut(1, 1)) / Level.Rms(tone)), 0.1);
    }

    [Fact]
    public void Crackle_comes_in_clicks_and_hiss_does_not()
    {
        static double CrestDb(Interference step)
        {
            float[] noise = step.Draw(new Take(Clean, Music.Rate, Music.Sounds, Seeds.Random(1, "crest")));
            return Level.ToDb(Level.Peak(noise) / Level.Rms(noise));
        }

        Assert.InRange(CrestDb(new TapeHiss(0)), 9, 14);
        Assert.InRange(CrestDb(new RecordCrackle(0, 100)), 22, 45);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.0001)]
    [InlineData(0.01)]
    [InlineData(0.5)]
    public void Clipping_flattens_the_share(double share) => Assert.Equal(share * Clean.Length, Clean.Zip(Clean.Through(new Clipping(share))).Count(pair => pair.First != pair.Second), 1.0);

    [Fact]
    public void A_room_is_its_response_without_the_delay()
    {
        float[] response = new float[900], expected = Clean.Plus([.. new float[400], .. Clean.Times(0.25)]);
        (response[300], response[700]) = (0.5f, 0.125f);
        Assert.InRange(AudioMetrics.SiSdrDb(expected, Apply(new Response(SoundKind.Room), Clean, SoundKind.Room, response)), 70, 100);
    }

    [Fact]
    public void Automatic_gain_evens_out_levels()
    {
        float[] levelled = ((float[])[.. Music.Tone(440, 3), .. Music.Tone(440, 3).Times(0.2)]).Through(new AutomaticGain(1, 0.2));
        Assert.Equal(0, Level.ToDb(Level.Rms(levelled.Cut(5, 1)) / Level.Rms(levelled.Cut(2, 1))), 0.5);
    }

    [Fact]
    public void Every_step_keeps_the_output_aligned()
    {
        float[] noise = Music.Hiss(2);
        IDegradation[] steps = [new CodecDamage(10, 6000), new AutomaticGain(0.5, 1), new SmallSpeaker(300, 0.5), new Response(SoundKind.Microphone), new Response(SoundKind.Room), new Equaliser((-6, 6)), Presets.CompleteLight];
        Assert.All(steps, step => Assert.InRange(TensorPrimitives.IndexOfMaxMagnitude(Convolution.Of(noise.Through(step), [.. noise.Reverse()], noise.Length - 51, 100)), 49, 52));
    }

    [Fact]
    public void Speed_tempo_and_pitch_change_what_they_name()
    {
        static double Hertz(float[] tone) => tone.Cut(0.5, 1).Zip(tone.Cut(0.5, 1).Skip(1)).Count(pair => pair.First < 0 && pair.Second >= 0);
        (IDegradation Step, double Seconds, double Hertz)[] cases = [(new SpeedChange(1.25), 1.6, 500), (new TempoChange(0.8), 2.5, 400), (new PitchChange(-3), 2, 336.4)];
        Assert.All(cases, expected =>
        {
            float[] changed = Music.Tone(400, 2).Through(expected.Step);
            Assert.Equal(expected.Seconds * Music.Rate, changed.Length, 1.0);
            Assert.Equal(expected.Hertz, Hertz(changed), 1.5);
        });
    }

    [Fact]
    public void Noise_that_is_short_or_mostly_zeros_still_gives_the_SNR_and_silence_stays_finite()
    {
        Assert.Equal(3, AudioMetrics.SnrDb(Clean, Apply(new BackgroundNoise(3), Clean, SoundKind.Noise, Music.Hiss(0.1))), 0.01);
        Assert.Equal(3, AudioMetrics.SnrDb(Clean[..800], Apply(new BackgroundNoise(3), Clean[..800], SoundKind.Noise, [.. Music.Silence(60), .. Music.Hiss(0.01)])), 0.01);
        Assert.All(Presets.All, preset => Assert.Equal(0, Level.Peak(Music.Silence(1).Through(preset))));
        Assert.All(Presets.All, preset => Assert.True(float.IsFinite(Assert.Single(new[] { 0.5f }.Through(preset)))));
        Assert.Contains("silent", Assert.Throws<AudioException>(() => Apply(new BackgroundNoise(3), Clean, SoundKind.Noise, Music.Silence(1))).Message);
    }

    [Fact]
    public void The_log_holds_the_value_that_was_used()
    {
        Take take = Presets.NoiseHard.Run(Clean, Music.Rate, Music.Sounds, Seeds.Random(5, "log"));
        double snrDb = (double)take.Log.Single(drawn => drawn.Name == "snrDb").Value;
        Assert.InRange(snrDb, -10, -5);
        Assert.Equal(snrDb, AudioMetrics.SnrDb(Clean, take.Samples), 0.01);
    }

    [Fact]
    public void Cancelling_stops_the_search_and_the_reading_of_a_folder_of_sounds()
    {
        KeyValuePair<SoundKind, string>[] folders = [new(SoundKind.Noise, Path.GetDirectoryName(Put("noise/one.wav", Clean)))];
        using var stop = new CancellationTokenSource();
        SoundLibrary found = SoundLibrary.FromFolders(folders, stop.Token);

        stop.Cancel();

        Assert.Throws<OperationCanceledException>(() => SoundLibrary.FromFolders(folders, stop.Token));
        Assert.Throws<OperationCanceledException>(() => found[SoundKind.Noise].Draw(new Random(1), Music.Rate));
    }

    private static double GainDb(IDegradation step, double hertz) => Level.ToDb(Level.Rms(Music.Tone(hertz, 3).Through(step).Cut(1, 1)) / Math.Sqrt(0.125));

    private float[] Apply(IDegradation step, float[] samples, SoundKind kind, float[] sound) =>
        new Chain("test", [step]).Run(samples, Music.Rate, SoundLibrary.FromFolders([new(kind, Put("sound.wav", sound))]), Seeds.Random(1, "apply")).Samples;
}
