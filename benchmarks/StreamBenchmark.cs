using System.Diagnostics;
using Afp.Augment;
using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

/// <summary>Monitors many live streams of a real Icecast, and compares their plays with those of the same files. The catalogue must hold DATA/music/known.</summary>
internal sealed class StreamBenchmark(string afp, string catalog, int seconds)
{
    private const int Streams = 32;
    private const int Programmes = 8;
    private const int BitsPerSecond = 128_000;

    // A play's line is due half a minute after its end, and later if a faint one is found only by a long look.
    private const double LatestLineSeconds = 60;
    private const double SameSeconds = 1;

    private readonly List<(Occurrence Play, DateTimeOffset Printed)> _lines = [];
    private readonly List<double> _megabytes = [];

    public async Task RunAsync(string data)
    {
        using var scratch = new Scratch();
        var broadcasts = new Broadcasts(data);
        var files = new List<string>();
        for (int number = 0; number < Programmes; number++)
        {
            files.Add(await EncodeAsync(broadcasts, number, scratch));
        }

        var fromFiles = new PlayLog();
        Child filesRun = await Child.RunAsync(afp, Monitoring(files));
        fromFiles.Read(new StringReader(filesRun.Output), "files");

        using var icecast = new IcecastProcess(burstBytes: 20 * BitsPerSecond / 8);
        using var stop = new CancellationTokenSource();
        await icecast.RestartAsync();
        byte[][] sounds = [.. files.Select(File.ReadAllBytes)];
        string[] urls = [.. Enumerable.Range(0, Streams).Select(number => icecast.UrlOf($"{number}"))];

        // All begin at once, so their windows fall due together. The server's burst gives afp the seconds that it misses.
        DateTimeOffset began = DateTimeOffset.UtcNow;
        Task encoders = Task.WhenAll(urls.Select((_, number) => icecast.BroadcastAsync($"{number}", sounds[number % Programmes], BitsPerSecond, began, stop.Token)));
        await Task.Delay(TimeSpan.FromSeconds(8));
        double cpuSeconds = await ListenAsync(urls);
        Targets.Show("CPU, cores", cpuSeconds / seconds);
        Targets.AtMost("behind the broadcast at its end, s", (DateTimeOffset.UtcNow - began).TotalSeconds - seconds, 30);
        await stop.CancelAsync();
        await encoders.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        Report(began);
        Compare(urls.Select((url, number) => (url, fromFiles.Plays.Where(play => play.Source == files[number % Programmes]))));
    }

    private static bool AreSame(Occurrence one, Occurrence other) => one.Match.Track.Id == other.Match.Track.Id
        && Math.Abs((one.Start - other.Start).TotalSeconds) <= SameSeconds && Math.Abs((one.End - other.End)!.Value.TotalSeconds) <= SameSeconds;

    private static IEnumerable<Occurrence> Unmatched(IEnumerable<Occurrence> plays, IEnumerable<Occurrence> others) => plays.Where(play => !others.Any(other => AreSame(play, other)));

    private string[] Monitoring(IEnumerable<string> inputs) => ["monitor", .. inputs, "--duration", $"{seconds}", "--json", "--catalog", catalog];

    /// <summary>Half are talk over faint music, and half club mixes. Each goes on past the time that is monitored.</summary>
    private async Task<string> EncodeAsync(Broadcasts broadcasts, int number, Scratch scratch)
    {
        Random random = Seeds.Random(number, "programme");
        int length = seconds + 90;
        float[] samples = number % 2 == 0 ? broadcasts.TalkOver(length, random).Samples : broadcasts.ClubMix(length, random).Samples;
        string path = scratch.Path($"{number}.mp3");
        string[] format = ["-ar", "44100", "-ac", "2", "-b:a", $"{BitsPerSecond}", "-compression_level", "9", "-write_xing", "0", "-id3v2_version", "0"];
        await Child.RunAsync("ffmpeg", ["-nostdin", "-i", scratch.Wav("programme.wav", [samples], length), .. format, path]);
        return path;
    }

    /// <summary>Returns the CPU seconds that it took.</summary>
    private async Task<double> ListenAsync(string[] urls)
    {
        using Process monitor = Process.Start(new ProcessStartInfo(afp, Monitoring(urls)) { RedirectStandardOutput = true })!;
        Task reading = ReadLinesAsync(monitor.StandardOutput);
        double cpuSeconds = 0;
        while (!reading.IsCompleted)
        {
            cpuSeconds = monitor.TotalProcessorTime.TotalSeconds;
            _megabytes.Add(Child.StatusBytes(monitor.Id, "RssAnon") / 1e6);
            await Task.WhenAny(reading, Task.Delay(TimeSpan.FromSeconds(1)));
        }

        await reading;
        return cpuSeconds;
    }

    private async Task ReadLinesAsync(StreamReader output)
    {
        while (await output.ReadLineAsync() is { } line)
        {
            var log = new PlayLog();
            log.Read(new StringReader(line), "afp");
            _lines.Add((log.Plays[0], DateTimeOffset.UtcNow));
        }
    }

    private void Report(DateTimeOffset began)
    {
        double[] quarters = [.. _megabytes.Chunk((_megabytes.Count + 3) / 4).Select(quarter => quarter.Average())];
        Console.WriteLine($"afp's own memory in each quarter, MB: {string.Join(", ", quarters.Select(megabytes => $"{megabytes:0}"))}");
        Targets.Show("the most, MB", _megabytes.Max());
        Targets.AtMost("memory in the last quarter against the second", quarters[3] / quarters[1], 1.1);
        Targets.AtMost("the latest line after its play's end, s", _lines.Max(line => (line.Printed - line.Play.EndTime)!.Value.TotalSeconds), LatestLineSeconds);
        Targets.AtMost("the greatest error of a clock time, s", _lines.Max(line => Math.Abs((line.Play.StartTime - began - line.Play.Start)!.Value.TotalSeconds)), 1);
    }

    private void Compare(IEnumerable<(string Url, IEnumerable<Occurrence> InFile)> streams)
    {
        int expected = 0;
        int differing = 0;
        foreach ((string url, IEnumerable<Occurrence> inFile) in streams)
        {
            Occurrence[] onAir = [.. _lines.Select(line => line.Play).Where(play => play.Source == url)];
            expected += inFile.Count();
            foreach (Occurrence play in Unmatched(inFile, onAir).Concat(Unmatched(onAir, inFile)))
            {
                Console.WriteLine($"only in {play.Source}: {play.Match.Track.Title}, {play.Start.TotalSeconds} to {play.End!.Value.TotalSeconds} s");
                differing++;
            }
        }

        Targets.Show("plays in the files, for all streams", expected);
        Targets.AtMost("plays that only the file or only the stream has", differing, 0);
    }
}
