using Afp.Audio;
using Afp.Denoiser.Restoration;
using Afp.Denoiser.Restoration.Expansion;
using Afp.Denoiser.Restoration.Spectral;
using Afp.Dsp;
using Afp.Evaluation.Metrics;
using Afp.UserInput;

namespace Afp.Tests.DenoiserTests;

public class RestorerTests
{
    private static readonly float[] Clean = Music.Track(1).Cut(0, 8);
    private static readonly float[] Noise = Music.Hiss(8).Times(Level.Rms(Clean) / 0.05 / Level.FromDb(5));

    public static TheoryData<string> AllMethods => [.. Methods.Filters];

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void With_reduction_off_the_input_comes_back_at_any_length_rate_and_channels(string method)
    {
        using var restorer = new Restorer(new(method) { Strength = 0 });
        foreach ((int frames, int rate, int channels) in new[] { (1, 16000, 1), (100, 8000, 2), (1024, 16000, 1), (30001, 44100, 2), (5000, 96000, 6) })
        {
            float[] input = Clean[8000..(8000 + (frames * channels))];
            IAudioSource output = restorer.Apply(new MemorySource(input, rate, channels), method == Methods.Lms ? new MemorySource(Noise, 22050) : null).Audio;
            Assert.Equal((rate, channels), (output.SampleRate, output.Channels));
            Assert.InRange(Music.LargestDifference(input, output.ReadAll()), 0, 1e-5);
        }
    }

    [Theory]
    [MemberData(nameof(AllMethods))]
    public void Every_method_gains_on_music_in_hiss_and_leaves_silence_silent(string method)
    {
        float[] reference = method == Methods.Lms ? Noise.Times(3) : null;
        Assert.InRange(AudioMetrics.SiSdrDb(Clean, Apply(new(method), Clean.Plus(Noise), reference)) - 5, method == Methods.Lms ? 8 : 3, 40);
        Assert.Equal(0, Level.Peak(Apply(new(method), Music.Silence(2), reference is null ? null : Music.Silence(1))));
        Assert.All(Apply(new(method), Clean[9000..9100], reference), sample => Assert.InRange(sample, -1, 1));
    }

    [Fact]
    public void Clean_music_passes_the_default_method() => Assert.InRange(AudioMetrics.SiSdrDb(Clean, Apply(new(), Clean)), 20, 100);

    [Theory]
    [InlineData(2)]
    [InlineData(20)]
    public void Minimum_statistics_finds_the_level_of_white_noise_under_a_held_note(double seconds)
    {
        StftShape shape = StftShape.For(Music.Rate);
        var estimate = new MinimumStatistics(shape, 1);
        foreach (StftFrame frame in StftReader.Frames(new MemorySource(Music.Hiss(seconds).Plus(Music.Tone(2000, seconds).Times(0.2)), Music.Rate), shape))
        {
            estimate.Observe(frame);
        }

        float[] power = estimate.Next()[0];
        Assert.Equal(0, 10 * Math.Log10(power[200..shape.Bins].Average() / 0.0025), 0.7);
        Assert.Equal(0, 10 * Math.Log10(power[128] / 0.0025), 3.0);
    }

    // Tarnawska's synthetic cases: the noise is known, from a separate stretch or recorded alongside.
    [Theory]
    [InlineData(Methods.Subtract, Forms.Magnitude)]
    [InlineData(Methods.Subtract, Forms.Power)]
    [InlineData(Methods.Wiener, Forms.Average)]
    [InlineData(Methods.Wiener, Forms.Instant)]
    [InlineData(Methods.Lms, Forms.Normalised)]
    [InlineData(Methods.Lms, Forms.Plain)]
    public void A_tone_is_freed_of_another_tone_and_a_chord_of_white_noise(string method, string form)
    {
        var options = new RestorationOptions(method) { Form = form, OverSubtraction = method == Methods.Lms ? null : 2 };
        Assert.InRange(SettledSnrDb(options, Music.Tone(440, 8), Music.Tone(1500, 8)), 20, 100);
        Assert.InRange(SettledSnrDb(options, Chord(500), Music.Hiss(8).Times(4)), 7, 100);
    }

    [Fact]
    public void Chords_7_Hz_apart_need_a_long_frame()
    {
        var options = new RestorationOptions(Methods.Subtract) { OverSubtraction = 2 };
        Assert.InRange(SettledSnrDb(options with { FrameSeconds = 0.032 }, Chord(500), Chord(600)), -10, 8);
        Assert.InRange(SettledSnrDb(options with { FrameSeconds = 1 }, Chord(500), Chord(600)), 20, 100);
    }

    [Fact]
    public void Only_the_instant_form_follows_a_tone_that_keeps_changing()
    {
        float[] changing = [.. Enumerable.Range(0, 16).SelectMany(step => Music.Tone(1000 + (step * 7 % 16 * 200), 0.5))];
        Assert.InRange(SettledSnrDb(new(Methods.Wiener) { Form = Forms.Instant }, Chord(500), changing), 20, 100);
        Assert.InRange(SettledSnrDb(new(Methods.Wiener) { Form = Forms.Average }, Chord(500), changing), -10, 3);
    }

    [Fact]
    public void LMS_stops_where_its_reference_ends_and_says_when_it_runs_away()
    {
        float[] noisy = Clean.Plus(Noise);
        Assert.Equal(noisy.Cut(4.1, 3), Apply(new(Methods.Lms), noisy, Noise.Cut(0, 4)).Cut(4.1, 3));
        Assert.Contains("--step", Assert.Throws<UsageException>(() => Apply(new(Methods.Lms) { Form = Forms.Plain, Step = 2 }, noisy, Noise.Times(10))).Message);
    }

    [Theory]
    [InlineData(20, 0)]
    [InlineData(5, 0)]
    [InlineData(0, -2.5)]
    [InlineData(-5, -10)]
    [InlineData(-12, -24)]
    public void The_expanders_curve_has_a_soft_knee(double overDb, double gainDb) => Assert.Equal(gainDb, new ExpanderSettings(0, 3, 10, 1, 1, 0).GainDb(overDb), 1e-9);

    [Fact]
    public void The_expander_closes_by_nine_tenths_in_about_its_attack_time()
    {
        float[] quiet = Music.Hiss(3).Times(0.001);
        float[] output = Apply(new(Methods.Expander) { Expander = new(AttackMs: 1000, MakeupDb: 2) }, quiet, Music.Hiss(1));
        Assert.Equal(2 - (40 * 8 / 9.0), Level.ToDb(Level.Rms(output.Cut(0.92, 0.1)) / Level.Rms(quiet)), 0.7);
    }

    [Theory]
    [InlineData(true, -3, 0)]
    [InlineData(false, -60, -7)]
    public void Linked_channels_share_their_gain(bool linked, double leastDb, double mostDb)
    {
        float[] hiss = Music.Hiss(3), right = new float[hiss.Length];
        using var restorer = new Restorer(new(Methods.Expander) { LinkChannels = linked });
        Interleaving.Extract(restorer.Apply(new MemorySource(Music.Interleave(hiss.Times(10), hiss), Music.Rate, 2), new MemorySource(hiss, Music.Rate)).Audio.ReadAll(), 1, 2, right);
        Assert.InRange(Level.ToDb(Level.Rms(right) / Level.Rms(hiss)), leastDb, mostDb + 0.01);
    }

    [Fact]
    public void The_learned_expander_reports_its_settings_and_obeys_overrides()
    {
        using var restorer = new Restorer(new(Methods.LearnedExpander) { Expander = new(Ratio: 1, MakeupDb: -6) });
        Restored restored = restorer.Apply(new MemorySource(Clean, Music.Rate));
        Assert.InRange(Music.LargestDifference(Clean.Times(Level.FromDb(-6)), restored.Audio.ReadAll()), 0, 1e-5);
        Assert.Contains("--ratio 1.0", restored.Chosen().ToString());
        Assert.InRange(restored.Chosen().AttackMs, 10, 600);
    }

    [Theory]
    [InlineData(Methods.Wiener)]
    [InlineData(Methods.Subtract)]
    [InlineData(Methods.Expander)]
    [InlineData(Methods.LearnedExpander)]
    [InlineData(Methods.UNet)]
    public void A_recording_need_not_begin_or_end_with_its_noise(string method)
    {
        float[] clean = Music.Track(1).Cut(5, 10);
        float[] noisy = clean.Plus(Music.Hiss(10).Times(Dsp.Level.Rms(clean) * 8));
        float[] dither = Music.Hiss(2, seed: 2).Times(5e-4);
        float[] faded = [.. noisy.Select((sample, i) => sample * Math.Min(1, Math.Min(i, noisy.Length - i) / (2f * Music.Rate)))];
        double SiSdrDb(float[] recording, double leadSeconds) => AudioMetrics.SiSdrDb(clean.Cut(2, 6), Apply(new(method), recording).Cut(leadSeconds + 2, 6));

        double plain = SiSdrDb(noisy, 0);

        Assert.InRange(plain - AudioMetrics.SiSdrDb(clean.Cut(2, 6), noisy.Cut(2, 6)), 2, 20);
        Assert.InRange(SiSdrDb([.. dither, .. noisy, .. dither], 2), plain - 1, 100);
        Assert.InRange(SiSdrDb([.. Music.Hiss(3, seed: 3).Times(0.05), .. noisy], 3), plain - 1, 100);
        Assert.InRange(SiSdrDb(faded, 0), plain - 1, 100);
    }

    private static float[] Chord(double rootHz) => Music.Tone(rootHz, 8).Plus(Music.Tone(rootHz * 1.2599, 8)).Plus(Music.Tone(rootHz * 1.4983, 8)).Times(0.33);

    private static double SettledSnrDb(RestorationOptions options, float[] wanted, float[] noise) => AudioMetrics.SnrDb(wanted.Cut(3, 3.5), Apply(options, wanted.Plus(noise), noise).Cut(3, 3.5));

    private static float[] Apply(RestorationOptions options, float[] samples, float[] noise = null)
    {
        using var restorer = new Restorer(options);
        return restorer.Apply(samples, Music.Rate, noise);
    }
}
