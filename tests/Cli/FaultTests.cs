using System.Diagnostics;

namespace Afp.Tests.CliTests;

/// <summary>Faults from outside, done to the real program.</summary>
public class FaultTests : TempFolder
{
    private const int Tracks = 500;

    [SkippableTheory]
    [InlineData(Place.File, "ingest")]
    [InlineData(Place.File, "import")]
    [InlineData(Place.File, "remove")]
    [InlineData(Place.Redis, "ingest")]
    [InlineData(Place.Redis, "import")]
    [InlineData(Place.Redis, "remove")]
    public async Task After_kill_9_all_that_is_listed_is_whole_and_a_rerun_finishes(string kind, string command)
    {
        using Place place = await Place.OfAsync(kind);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        await catalog.AddAsync([9999]);
        string[] arguments = [command, await PrepareAsync(command, catalog), "--json", "--catalog", place.Location];

        // Each kill comes a little longer after the program's first write, so they fall all through its work.
        for (int delayMs = 0; delayMs <= 80; delayMs += 20)
        {
            string before = await StateAsync(catalog);
            Run killed = await Run.Of(Run.Info(arguments), meanwhile: async process =>
            {
                while (!process.HasExited && await StateAsync(catalog) == before)
                {
                    await Task.Delay(3);
                }

                await Task.Delay(delayMs);
                process.Kill();
            });
            Assert.Empty((await catalog.CheckAsync()).Problems);
            string[] listed = await catalog.IdsAsync();
            Assert.All(killed.Json.Where(line => line.TryGetProperty("id", out _)), line => Assert.Equal(command == "ingest", listed.Contains(line.GetProperty("id").GetString())));
        }

        await Run.Afp(arguments);
        Assert.Equal(command == "remove" ? 0 : 1 + Tracks, (await catalog.CheckAsync(repair: true)).Tracks);
        Assert.Equal(0, (await catalog.CheckAsync()).UnusedBlobs);
    }

    [SkippableTheory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public async Task Ctrl_C_or_SIGTERM_keeps_what_was_done_and_says_so(string signal)
    {
        Tools.NeedLinux();
        Process.Start("mkfifo", [At("stalled.wav")]).WaitForExit();

        ProcessStartInfo ingest = Run.Interruptible("ingest", Put("a.wav", Music.Track(1)), At("stalled.wav"), "--catalog", At("c.afp"));
        Run run = await Run.Of(ingest, meanwhile: async process =>
        {
            await Tools.UntilAsync(() => File.Exists(At("c.afp")), "the first commit");
            Run.Signal(process, signal);
        });
        Assert.Equal((130, "afp: interrupted"), (run.Code, run.Errors.Trim()));
        Assert.StartsWith("Added 1 track", run.Output);
        Assert.Contains("whole: 1 track", (await Run.Afp("check", "--catalog", At("c.afp"))).Output);
    }

    [SkippableFact]
    public async Task A_full_disk_gets_one_line_and_loses_nothing()
    {
        Tools.NeedLinux();
        await using Catalog catalog = await Catalog.OpenAsync(At("c.afp"));
        await catalog.AddAsync([9999]);
        string export = await PrepareAsync("import", catalog);

        // A limit on file size fails writes as a full disk does, and needs no privileges.
        Task<Run> CrampedAsync(params string[] arguments)
        {
            ProcessStartInfo info = Run.Through(Run.Info(arguments), "sh", "-c", "trap '' XFSZ; ulimit -f 400; exec \"$0\" \"$@\"");
            info.Environment["DOTNET_EnableWriteXorExecute"] = "0";
            return Run.Of(info);
        }

        (await CrampedAsync("import", export, "--catalog", catalog.Location)).FailedWith("c.afp", "disk is full");
        await catalog.AssertHoldsAsync([9999]);
        (await Run.Afp("import", export, "--catalog", catalog.Location)).Succeeded();
        (await CrampedAsync("export", Put("backup/old.afpx", "earlier"), "--catalog", catalog.Location)).FailedWith("old.afpx", "disk is full");
        (await CrampedAsync("denoise", Put("a.wav", Music.Track(1)), At("backup/a.wav"))).FailedWith("a.wav", "disk is full");
        Assert.Equal("earlier", File.ReadAllText(Assert.Single(Directory.GetFiles(At("backup")))));
    }

    [Fact]
    public async Task Input_past_the_limits_is_refused_under_a_memory_cap()
    {
        // Sparse, so that 60 hours of silence cost no disk.
        using (FileStream file = File.OpenWrite(Put("long.wav", Wav.Of([], 1000, bits: 8, statedBytes: 60 * 3600 * 1000))))
        {
            file.SetLength(44 + (60 * 3600 * 1000));
        }

        foreach ((string path, string cause) in new[] { (At("long.wav"), "48 hours"), (Put("wide.wav", Music.Hiss(1), 16000, 9000), "channels"), (Put("list.txt", new string('\n', 5_000_001)), "limit") })
        {
            ProcessStartInfo info = Run.Info(["ingest", path, "--catalog", At("c.afp")]);
            info.Environment["DOTNET_GCHeapHardLimit"] = "0x10000000";
            (await Run.Of(info)).FailedWith(path, cause);
        }
    }

    private static async Task<string> StateAsync(Catalog catalog) =>
        $"{await catalog.Reader.Store.ListBlobsAsync(default).CountAsync()} {Convert.ToHexString(await catalog.Reader.Store.ReadManifestAsync(default))}";

    private async Task<string> PrepareAsync(string command, Catalog catalog)
    {
        if (command == "ingest")
        {
            Array.ForEach([.. Enumerable.Range(0, Tracks)], number => Put($"music/{number}.wav", Music.Track(1).Cut(number * 0.07, 1)));
            return At("music");
        }

        await using Catalog source = await Catalog.OpenAsync(At("source.afp"));
        await source.AddAsync(Enumerable.Range(1, Tracks));
        string export = Put("all.afpx", (await source.ExportAsync()).ToArray());
        if (command == "remove")
        {
            await catalog.ImportAsync(await source.ExportAsync());
        }

        return command == "import" ? export : Path.GetFullPath("/gone");
    }
}
