using Afp.Benchmarks.Support;

namespace Afp.Benchmarks;

internal static class IngestBenchmark
{
    public static async Task RunAsync(string afp, string music)
    {
        using var scratch = new Scratch();
        Task<Child> IngestAsync(string path, string catalog) => Child.RunAsync(afp, "ingest", path, "--catalog", catalog);

        float[] samples = Audio.AudioReader.ReadMono(scratch.Wav("hour.wav", Scratch.Endless(music), 3600), Scratch.SampleRate);
        Targets.AtMost("a 10-hour file, peak MB", (await IngestAsync(scratch.Wav("long.wav", Enumerable.Repeat(samples, 10), 36_000), scratch.NewCatalog())).PeakMegabytes, 500);
        File.Delete(scratch.Path("long.wav"));

        const int Files = 10_000, Part = 1000, Seconds = 5;
        for (int i = 0; i < Files; i++)
        {
            int start = (int)((long)i * (samples.Length - (Seconds * Scratch.SampleRate)) / Files);
            scratch.Wav($"many/{(i < Part ? "first" : i < Files - Part ? "middle" : "last")}/{i}.wav", [samples[start..(start + (Seconds * Scratch.SampleRate))]], Seconds);
        }

        string catalog = scratch.NewCatalog();
        Child first = await IngestAsync(scratch.Path("many/first"), catalog), middle = await IngestAsync(scratch.Path("many/middle"), catalog), last = await IngestAsync(scratch.Path("many/last"), catalog);
        Targets.AtMost("10,000 files: the last thousand over the first, CPU", last.CpuSeconds / first.CpuSeconds, 1.5);
        Targets.Show("1,000 files, peak MB", first.PeakMegabytes);
        Targets.AtMost("8,000 files, peak MB", middle.PeakMegabytes, 500);

        Child one = await Child.RunAsync(afp, "ingest", music, "--catalog", scratch.NewCatalog(), "--threads", "1"), two = await Child.RunAsync(afp, "ingest", music, "--catalog", scratch.NewCatalog(), "--threads", "2");
        Targets.AtLeast("the music folder: two cores over one", one.WallSeconds / two.WallSeconds, 1.7);
    }
}
