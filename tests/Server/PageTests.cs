using Afp.Audio;
using Afp.Server;
using PuppeteerSharp;

namespace Afp.Tests.ServerTests;

public class PageTests : WithCatalog
{
    private const string Title = "<script>document.title='x'</script> =Песня 🎵";

    [SkippableFact]
    public async Task A_phone_can_unlock_add_listen_drop_search_and_remove_and_titles_stay_text()
    {
        float[] right = Resampler.Convert(Music.Track(1).Cut(10, 25).InNoise(3).Times(0.4), Music.Rate, 48000);
        string microphone = Put("microphone.wav", Music.Interleave(new float[right.Length], right), 48000, channels: 2);
        await using IBrowser browser = await LaunchAsync(microphone);
        await using WebServer server = await WebServer.StartAsync(Catalog, Recognizer, new() { Urls = "http://127.0.0.1:0", Token = "s3cret" }, new Afp.Recognition.LineLogger(Console.Error.WriteLine));
        await using IPage page = await browser.NewPageAsync();
        (List<string> errors, List<string> requests) = ([], []);
        page.PageError += (_, error) => errors.Add(error.Message);
        page.Request += (_, sent) => requests.Add(sent.Request.Url);
        page.Dialog += (_, asked) => asked.Dialog.Accept();
        page.DefaultTimeout = 90_000;
        Task ShowsAsync(string selector, string text) => page.WaitForFunctionAsync("(selector, text) => [...document.querySelectorAll(selector)].map(e => e.textContent).join('|') === text", selector, text);
        await page.SetViewportAsync(new() { Width = 360, Height = 740, IsMobile = true });
        await page.GoToAsync(server.Urls.Single());

        await (await page.WaitForSelectorAsync("#token", new() { Visible = true })).TypeAsync("s3cret\n");
        await ShowsAsync("#total", "0");
        await (await page.QuerySelectorAsync("#track-files")).UploadFileAsync(Put("a.wav", Wav.Of(Music.Track(1), title: Title)), Put("b.wav", Music.Track(2)));
        await ShowsAsync("#tracks b", $"{Title}|b");

        await page.ClickAsync("#listen");
        await ShowsAsync("#title", Title);
        await ShowsAsync("#listen", "Listen");
        Assert.InRange(requests.Count(url => url.Contains("identify")), 1, 4);
        Assert.InRange(await page.EvaluateExpressionAsync<int>("spectrogram.getContext('2d').getImageData(0, 0, 960, 432).data.filter((v, i) => i % 4 == 1 && v == 234).length"), 500, 100_000);
        Assert.Equal(360, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));

        await (await page.QuerySelectorAsync("#query-file")).UploadFileAsync(Put("query.wav", Music.Track(3).Cut(0, 4)));
        await ShowsAsync("#title", "No match");
        await page.TypeAsync("#search", "песня");
        await ShowsAsync("#tracks b", Title);
        await page.ClickAsync("#tracks button");
        await ShowsAsync("#catalog-status", "Nothing found.");

        Assert.Equal("b", (await Catalog.ListAsync().SingleAsync()).Title);
        Assert.Equal("afp", await page.GetTitleAsync());
        Assert.Empty(errors);
        Assert.All(requests, url => Assert.StartsWith(server.Urls.Single(), url));
    }

    [SkippableFact]
    public async Task A_long_recording_is_drawn_on_a_timeline_and_tags_stay_text()
    {
        await Catalog.TagAsync([(await IngestAsync("a", Music.Track(1))).Id], new Dictionary<string, string> { ["note"] = Title });
        await IngestAsync("b", Music.Track(2));
        string show = Put("show.wav", [.. Music.Track(1).Cut(0, 20), .. Music.Hiss(20), .. Music.Track(2).Cut(0, 20), .. Music.Hiss(20)]);
        await using IBrowser browser = await LaunchAsync(show);
        await using WebServer server = await WebServer.StartAsync(Catalog, Recognizer, new() { Urls = "http://127.0.0.1:0" }, new Afp.Recognition.LineLogger(Console.Error.WriteLine));
        await using IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = 90_000;
        await page.GoToAsync($"{server.Urls.Single()}/#key={server.RunKey}");

        await (await page.QuerySelectorAsync("#long-file")).UploadFileAsync(show);

        await page.WaitForFunctionAsync("() => document.body.innerText.includes('2 plays in show.wav')");
        double[] starts = await page.EvaluateExpressionAsync<double[]>("[...bars.children].map(bar => (bar.offsetLeft - bars.offsetLeft) / bars.offsetWidth)");
        Assert.Equal([0, 0.5], starts, (expected, actual) => Math.Abs(expected - actual) < 0.02);
        Assert.Equal([$"note: {Title}", $"note: {Title}"], await page.EvaluateExpressionAsync<string[]>("[...document.querySelectorAll('.tags span')].map(tag => tag.textContent)"));
    }

    [SkippableFact]
    public async Task With_an_old_key_the_page_still_identifies_and_the_printed_address_unlocks_it()
    {
        await IngestAsync("a", Music.Track(1));
        string clip = Put("clip.wav", Music.Track(1).Cut(5, 5));
        await using IBrowser browser = await LaunchAsync(clip);
        await using WebServer server = await WebServer.StartAsync(Catalog, Recognizer, new() { Urls = "http://127.0.0.1:0" }, new Afp.Recognition.LineLogger(Console.Error.WriteLine));
        await using IPage page = await browser.NewPageAsync();
        page.DefaultTimeout = 90_000;

        await page.GoToAsync($"{server.Urls.Single()}/#key=old");
        await page.WaitForSelectorAsync("#token", new() { Visible = true });
        await (await page.QuerySelectorAsync("#query-file")).UploadFileAsync(clip);
        await page.WaitForFunctionAsync("() => document.querySelector('#title').textContent === 'a'");

        await page.EvaluateExpressionAsync($"location.hash = 'key={server.RunKey}'");
        await page.WaitForFunctionAsync("() => document.querySelector('#total').textContent === '1' && login.hidden");
        Assert.Equal("", await page.EvaluateExpressionAsync<string>("location.hash"));
    }

    [SkippableFact]
    public async Task A_browser_that_gives_no_sound_gets_a_message()
    {
        await using IBrowser browser = await LaunchAsync(Put("microphone.wav", Music.Track(1)));
        await using WebServer server = await WebServer.StartAsync(Catalog, Recognizer, new() { Urls = "http://127.0.0.1:0" }, new Afp.Recognition.LineLogger(Console.Error.WriteLine));
        await using IPage page = await browser.NewPageAsync();
        await page.EvaluateExpressionOnNewDocumentAsync("AudioContext = class extends AudioContext { constructor(...given) { super(...given); this.suspend(); } resume() { return new Promise(() => {}); } }");
        await page.GoToAsync(server.Urls.Single());

        await page.ClickAsync("#listen");

        await page.WaitForFunctionAsync("() => document.body.innerText.includes('no sound from the microphone')");
        Assert.Equal("Listen", await page.EvaluateExpressionAsync<string>("document.querySelector('#listen').textContent"));
    }

    private static Task<IBrowser> LaunchAsync(string microphone) => Puppeteer.LaunchAsync(new()
    {
        ExecutablePath = Tools.Need("chromium"),
        Timeout = 120_000,
        Args =
        [
            "--disable-gpu", "--disable-quic", "--disable-component-update", "--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream",
            $"--use-file-for-fake-audio-capture={microphone}", "--disable-features=AudioServiceSandbox",

            // Chromium does not start as root with its sandbox on.
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
        ],
    });
}
