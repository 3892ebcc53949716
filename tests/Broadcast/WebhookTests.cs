using System.Security.Cryptography;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace Afp.Tests.BroadcastTests;

public class WebhookTests(Library library) : TempFolder, IClassFixture<Library>
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData("whsec_a2V5IQ==", "key!")]
    [InlineData("whsec_a2V5IQ", "key!")]
    [InlineData("a2V5IQ==", "key!")]
    [InlineData("plain words!", "plain words!")]
    public async Task A_retry_has_the_same_id_and_a_true_signature(string secret, string key)
    {
        int visits = 0;
        using var site = new WebSite(visit => visit.AnswerAsync("", ++visits == 1 ? 503 : 200));
        await using var webhook = new Webhook(site.Url("/"), secret);

        webhook.Send(PlayOf("Två"));
        webhook.Send(PlayOf("Tre"));
        await webhook.FlushAsync(Patience);

        Assert.Equal([PlayOf("Två").ToJson(), PlayOf("Två").ToJson(), PlayOf("Tre").ToJson()], site.Visits.Select(visit => visit.Body));
        Assert.Equal([2, 1], site.Visits.CountBy(visit => visit.Headers["webhook-id"]).Select(id => id.Value));
        Assert.All(site.Visits, visit =>
        {
            string signed = $"{visit.Headers["webhook-id"]}.{visit.Headers["webhook-timestamp"]}.{visit.Body}";
            Assert.Equal($"v1,{Convert.ToBase64String(HMACSHA256.HashData(Encoding.UTF8.GetBytes(key), Encoding.UTF8.GetBytes(signed)))}", visit.Headers["webhook-signature"]);
        });
    }

    [Fact]
    public async Task A_message_that_is_always_refused_holds_up_no_other_and_is_said()
    {
        var notices = new ConcurrentQueue<string>();
        using var site = new WebSite(visit => visit.AnswerAsync("", visit.Body.Contains("Bad") ? 400 : 200));
        var clock = new FakeTimeProvider();
        var webhook = new Webhook(site.Url("/t0ken", "me:s3cret@"), notice: notices.Enqueue, clock: clock);

        webhook.Send(PlayOf("Bad"));
        webhook.Send(PlayOf("Good"));
        await AdvanceUntilAsync(clock, TimeSpan.FromSeconds(10), () => notices.Any(notice => notice.Contains("takes messages again")));
        await webhook.DisposeAsync();

        Assert.Equal(1, webhook.Undelivered);
        Assert.EndsWith($"not delivered: {PlayOf("Bad").ToJson()}", notices.Last());
        Assert.DoesNotMatch("s3cret|t0ken", string.Concat(notices));
        Assert.DoesNotContain("webhook-signature", site.Visits.First().Headers);
    }

    [Fact]
    public async Task A_receiver_that_hangs_holds_up_no_play_and_fails_the_run()
    {
        using var site = new WebSite(_ => Task.Delay(Patience));

        Run run = await Run.Afp("monitor", Put("a.wav", [.. Music.Track(1).Cut(0, 10), .. Music.Track(2).Cut(0, 10)]), "--webhook", site.Url("/"), "--json", "--catalog", library.Location);

        Assert.Equal((2, 2), (run.Code, run.Lines.Length));
        Assert.All(run.Lines, line => Assert.Contains($"not delivered: {line}", run.Errors));
    }

    [Fact]
    public async Task A_message_is_tried_for_a_day_and_then_given_up_as_an_error()
    {
        var clock = new FakeTimeProvider();
        var logger = new RecordingLogger();
        using var site = new WebSite(visit => visit.AnswerAsync("", 503));
        await using var webhook = new Webhook(site.Url("/"), logger: logger, clock: clock);

        webhook.Send(PlayOf("Ett"));
        await AdvanceUntilAsync(clock, TimeSpan.FromHours(1), () => webhook.Undelivered == 1);

        long lastTry = long.Parse(site.Visits.Last().Headers["webhook-timestamp"], null);
        Assert.InRange(DateTimeOffset.FromUnixTimeSeconds(lastTry) - clock.Start, TimeSpan.FromHours(1), TimeSpan.FromHours(25));
        Assert.True(clock.GetUtcNow() - clock.Start > TimeSpan.FromDays(1));
        await Tools.UntilAsync(() => logger.Lines.Count == 2, "the last line");
        Assert.Equal([LogLevel.Warning, LogLevel.Error], logger.Lines.Select(line => line.Level));
    }

    private static Task AdvanceUntilAsync(FakeTimeProvider clock, TimeSpan step, Func<bool> condition) => Tools.UntilAsync(() =>
    {
        clock.Advance(step);
        return condition();
    }, "the webhook");

    private static Occurrence PlayOf(string title) =>
        new(new Match(new Track("0123456789abcdef", "/a.flac", title, null, TimeSpan.FromMinutes(1)), TimeSpan.Zero, 0.9, 1, 0), TimeSpan.Zero, TimeSpan.FromSeconds(9));
}
