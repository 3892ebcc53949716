using Afp.Audio;
using Afp.Broadcast;
using Afp.Broadcast.Listening;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace Afp.Tests.BroadcastTests;

/// <summary>What a station does as time passes, with a clock that the test moves.</summary>
public class ClockTests
{
    private const int Rate = 1000;

    private readonly FakeTimeProvider _clock = new(new DateTimeOffset(2027, 3, 1, 12, 0, 0, TimeSpan.Zero));

    [Fact]
    public void An_outage_is_logged_once_and_its_end_with_its_length()
    {
        var logger = new RecordingLogger();
        var status = new Status("radio", logger, _clock);

        status.GoDown(new IOException("cut"));
        _clock.Advance(TimeSpan.FromHours(1));
        status.GoDown(new IOException("cut"));
        status.Hear([0.5f], Rate);

        Assert.Equal(
            [(LogLevel.Warning, "2027-03-01T12:00:00Z radio: down (cut); reconnecting"), (LogLevel.Information, "2027-03-01T13:00:00Z radio: up again after 3600 s")],
            logger.Lines);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(11, true)]
    public void Pauses_are_short_again_only_once_a_station_has_stayed_up(int upSeconds, bool isShort)
    {
        var status = new Status("radio", new RecordingLogger(), _clock);
        for (int tries = 0; tries < 6; tries++)
        {
            status.GoDown(new IOException("cut"));
        }

        status.Hear([0.5f], Rate);
        _clock.Advance(TimeSpan.FromSeconds(upSeconds));

        Assert.Equal(isShort, status.GoDown(new IOException("cut")) < TimeSpan.FromSeconds(1));
    }

    [Fact]
    public void An_outage_is_filled_with_silence_while_it_lasts()
    {
        using var audio = new AirAudio(Rate, new AirLog(), _clock, default);
        float[] samples = new float[590 * Rate];
        audio.Put(new AirBlock([.. Enumerable.Repeat(1f, Rate)], _clock.GetUtcNow()) { Jitter = TimeSpan.Zero });
        Assert.Equal(Rate, audio.Fill(samples.AsSpan(0, Rate)));

        _clock.Advance(TimeSpan.FromMinutes(10));

        Assert.Equal(samples.Length, audio.Fill(samples));
        Assert.False(samples.AsSpan().ContainsAnyExcept(0f));
    }
}
