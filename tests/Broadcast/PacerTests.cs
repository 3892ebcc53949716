using Afp.Broadcast.Listening;
using Afp.Broadcast.Receiving;

namespace Afp.Tests.BroadcastTests;

/// <summary>Sound goes on air at its own time from zero on, and arrives when each test says.</summary>
public class PacerTests
{
    private const double BlockSeconds = 0.25;

    private static readonly float[] Sound = Music.Track(1);

    private readonly Pacer _pacer = new(Music.Rate);
    private readonly List<AirBlock> _released = [];

    [Fact]
    public void An_opening_burst_is_put_in_the_past()
    {
        Receive(4, 30, aired => Math.Max(20, aired));

        Assert.Equal(4, TimeOfSample(0), 0.05);
    }

    [Fact]
    public void A_stall_that_catches_up_moves_nothing()
    {
        Receive(0, 30, aired => aired is > 10 and < 18 ? 18 : aired);

        Assert.Equal(12, TimeOfSample(12), 0.05);
        Assert.Equal(25, TimeOfSample(25), 0.05);
    }

    [Fact]
    public void A_stall_that_never_catches_up_moves_what_follows()
    {
        Receive(0, 30, aired => aired > 10 ? aired + 7 : aired);

        Assert.Equal(9, TimeOfSample(9), 0.05);
        Assert.Equal(18, TimeOfSample(11), 0.05);
    }

    [Theory]
    [InlineData(200e-6)]
    [InlineData(-200e-6)]
    public void A_senders_clock_is_followed_through_a_day_of_jitter(double drift)
    {
        var random = new Random(1);
        float[] block = new float[(int)(BlockSeconds * Music.Rate)];
        _pacer.Begin(new Reception(Stream.Null), default);
        AirBlock last = null;
        for (double aired = BlockSeconds; aired <= 86400; aired += BlockSeconds)
        {
            last = _pacer.Add(block, At((aired * (1 + drift)) + random.NextDouble()));
        }

        Assert.Equal((86400 - BlockSeconds) * (1 + drift), (last.Time - At(0)).TotalSeconds, 0.2);
    }

    [Fact]
    public void What_a_burst_repeats_after_a_reconnection_is_heard_once()
    {
        Receive(0, 15, aired => aired);
        Receive(8.1, 30.1, aired => Math.Max(16, aired));

        Assert.Equal(Sound.Cut(0, 30.1), _released.SelectMany(block => block.Samples));
        Assert.Equal(25, TimeOfSample(25), 0.05);
    }

    [Fact]
    public void New_sound_is_kept_though_the_clock_says_that_it_is_old()
    {
        Receive(0, 15, aired => aired);
        Receive(20, 30, _ => 16);

        Assert.Equal(25 * Music.Rate, _released.Sum(block => block.Samples.Length));
    }

    private static DateTimeOffset At(double seconds) => DateTimeOffset.UnixEpoch.AddSeconds(seconds);

    private void Receive(double from, double to, Func<double, double> arrivalOf)
    {
        _pacer.Begin(new Reception(Stream.Null), default);
        foreach ((int index, float[] block) in Sound[(int)Math.Round(from * Music.Rate)..(int)Math.Round(to * Music.Rate)].Chunk((int)(BlockSeconds * Music.Rate)).Index())
        {
            _released.Add(_pacer.Add(block, At(arrivalOf(from + ((index + 1) * BlockSeconds)))));
        }

        _released.Add(_pacer.Flush());
        _released.RemoveAll(block => block is null);
    }

    private double TimeOfSample(double seconds)
    {
        foreach (AirBlock block in _released)
        {
            if (seconds * Music.Rate < block.Samples.Length)
            {
                return (block.Time - At(0)).TotalSeconds + seconds;
            }

            seconds -= (double)block.Samples.Length / Music.Rate;
        }

        return double.NaN;
    }
}
