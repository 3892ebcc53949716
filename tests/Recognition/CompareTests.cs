using System.Text.Json;
using Afp.Augment;
using Afp.Augment.Steps;
using Afp.Dsp;

namespace Afp.Tests.RecognitionTests;

public class CompareTests : TempFolder
{
    private static readonly float[] Master = [.. Music.Track(1), .. Music.Track(2), .. Music.Track(3)];

    [Theory]
    [InlineData(3.2171, 50e-6, 1)]
    [InlineData(-20.5, -120e-6, -1)]
    [InlineData(0.5, 1000e-6, 1)]
    public async Task Two_noisy_recordings_are_lined_up_to_half_a_millisecond(double lag, double drift, int polarity)
    {
        float[] other = Recorders.Drifting(Master, lag, drift).Times(0.1 * polarity);

        Duplicate pair = await Comparison.CompareAsync(Put("a.wav", Noisy(Master, seed: 1)), Put("b.wav", Noisy(other, seed: 2)));

        SharedSpan span = Assert.Single(pair.Spans);
        Assert.Equal(lag, span.Lag.TotalSeconds, 0.0005);
        Assert.Equal(lag + (120 * drift), span.Lag.TotalSeconds + (120 * span.Drift), 0.0005);
        Assert.InRange(pair.SecondShare, 0.95, 1);
    }

    [Fact]
    public async Task In_a_room_the_direct_sound_counts_and_not_its_reflections()
    {
        float[] response = [1, .. new float[100], .. Seeds.Random(1, "room").WhiteNoise(4000).Select((tap, index) => 0.12f * tap * MathF.Exp(-index / 1000f))];
        response[300] = response[520] = 1.2f;
        float[] camera = Convolution.Of(Recorders.Drifting(Master, 1.5, 80e-6), response, 0, Master.Length).Times(0.1);

        SharedSpan span = Assert.Single((await Comparison.CompareAsync(Put("a.wav", Master), Put("b.wav", Noisy(camera, seed: 2)))).Spans);

        Assert.Equal(1.5, span.Lag.TotalSeconds, 0.001);
        Assert.Equal(80e-6, span.Drift, 5e-6);
    }

    [Fact]
    public async Task An_edit_is_a_span_for_each_of_its_pieces()
    {
        float[] edit = [.. Master.Cut(50, 20), .. Master.Cut(5, 4), .. Music.Track(4).Cut(0, 5), .. Master.Cut(85, 10), .. Master.Cut(95.03, 10)];

        Run run = (await Run.Afp("compare", Put("edit.wav", edit), Put("master.wav", Master), "--json")).Succeeded();

        JsonElement pair = Assert.Single(run.Json);
        IEnumerable<double> All(string field) => pair.GetProperty("spans").EnumerateArray().Select(span => span.GetProperty(field).GetDouble());
        Assert.Equal([50, -15, 56, 56.03], All("lag"), (expected, actual) => Math.Abs(expected - actual) < 0.001);
        Assert.Equal([0, 20, 29, 39], All("firstStart"), (expected, actual) => Math.Abs(expected - actual) < 0.25);
        Assert.Equal(At("edit.wav"), pair.GetProperty("first").GetString());
        Assert.Equal(44.0 / 49, pair.GetProperty("firstShare").GetDouble(), 0.02);
    }

    [Fact]
    public async Task A_copy_at_another_tempo_is_found_by_its_peaks()
    {
        SharedSpan span = Assert.Single((await Comparison.CompareAsync(Put("a.wav", Master), Put("b.wav", Music.Track(2).Through(new TempoChange(1.1))))).Spans);

        Assert.Equal(1.1, span.Tempo, 0.003);
        Assert.Equal(20 / 1.1, 60 + span.Lag.TotalSeconds + (60 * span.Drift), 0.05);
    }

    [Fact]
    public async Task Other_music_silence_and_a_bad_file_each_get_their_answer()
    {
        string master = Put("a.wav", Master);

        Run other = await Run.Afp("compare", master, Put("b.wav", [.. Music.Track(4), .. Music.Track(5)]), "--json");

        Assert.Equal((1, 0), (other.Code, other.Json[0].GetProperty("spans").GetArrayLength()));
        Assert.Empty((await Comparison.CompareAsync(Put("quiet.wav", Music.Silence(5)), At("quiet.wav"))).Spans);
        Assert.Empty((await Comparison.CompareAsync(Put("tiny.wav", new float[3]), At("tiny.wav"))).Spans);
        (await Run.Afp("compare", master, Put("text.mp3", "no audio"))).FailedWith("text.mp3");
    }

    [Theory]
    [InlineData(1.5, false)]
    [InlineData(3, false)]
    [InlineData(10, true)]
    [InlineData(-20, false)]
    [InlineData(120, false)]
    public async Task After_each_lost_or_repeated_buffer_the_mapping_is_exact_again(double lostMs, bool isNoisy)
    {
        int lost = (int)(lostMs * Music.Rate / 1000);
        float[] copy = [.. Master[..(20 * Music.Rate)], .. Master[((20 * Music.Rate) + lost)..(30 * Music.Rate)], .. Master[((30 * Music.Rate) + lost)..]];

        Duplicate pair = await Comparison.CompareAsync(Put("a.wav", Master), Put("b.wav", isNoisy ? Noisy(copy, seed: 1) : copy));

        Assert.Equal([0, -lostMs, -2 * lostMs], pair.Spans.Select(span => span.Lag.TotalMilliseconds), (expected, actual) => Math.Abs(expected - actual) < 0.3);
        Assert.Equal([0, 20, 30], pair.Spans.Select(span => span.FirstStart.TotalSeconds), (expected, actual) => Math.Abs(expected - actual) < 1);
    }

    private static float[] Noisy(float[] samples, int seed) => Recorders.WithHiss(samples, snrDb: 10, Seeds.Random(seed, "recorder"));
}
