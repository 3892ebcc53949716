using Afp.Augment;
using Afp.Fingerprint;
using Afp.Storage;

namespace Afp.Tests.FingerprintTests;

/// <summary>
/// Stored catalogues can be searched only while audio gives the peaks, and peaks the keys, that it gave when they were
/// made. The fixtures list both for one piece.
/// </summary>
public class GoldenFingerprintTests : TempFolder
{
    [Theory]
    [InlineData("DOTNET_EnableHWIntrinsic", "1")]
    [InlineData("DOTNET_EnableHWIntrinsic", "0")]
    [InlineData("DOTNET_EnableAVX2", "0")]
    [InlineData("DOTNET_MaxVectorTBitWidth", "512")]
    public async Task Ingest_stores_the_golden_peaks_and_keys_at_every_vector_width(string setting, string value)
    {
        var ingest = Run.Built(["ingest", Put("golden.wav", Piece()), "--catalog", At("golden.afp")]);
        ingest.Environment[setting] = value;
        (await Run.Of(ingest)).Succeeded();

        await using Catalog catalog = await Catalog.OpenAsync(At("golden.afp"));
        FingerprintedTrack track = Assert.Single(await PeakCache.ReadWholeAsync(catalog.Reader.Store, await catalog.Reader.ListAsync(filter: null, default), default));
        IEnumerable<Posting> postings = (await catalog.Reader.ReadAsync(FakeTracks.StoredPostingsAsync, default)).Select(stored => new Posting(stored.Bits));
        string[] peaks = ["frame bin weight", .. track.Peaks().Select(peak => $"{peak.Frame} {peak.Bin} {peak.Weight:0.00}")];
        string[] keys = ["key frame witness", .. postings.Select(posting => $"{posting.Key:x7} {posting.Position} {posting.FourthPeak}")];

        Assert.Equal(File.ReadAllLines(Fixtures.Path("golden-peaks.txt")), peaks);
        Assert.Equal(File.ReadAllLines(Fixtures.Path("golden-keys.txt")), keys);
    }

    // Plucked notes over faint noise, in plain double arithmetic, so that the 16-bit samples are the same on every machine.
    private static float[] Piece()
    {
        const int Seconds = 6, Notes = 48, Partials = 5;
        Random random = Seeds.Random(1, "golden");
        double[] samples = [.. Enumerable.Range(0, Seconds * Music.Rate).Select(_ => random.Between(-0.002, 0.002))];
        for (int note = 0; note < Notes; note++)
        {
            int start = random.Next(samples.Length);
            double hertz = 130 * Math.Pow(2, random.Next(40) / 12.0);
            double level = random.Between(0.03, 0.12);
            for (int at = start; at < samples.Length; at++)
            {
                double seconds = (at - start) / (double)Music.Rate;
                for (int partial = 1; partial <= Partials; partial++)
                {
                    samples[at] += level / partial * Math.Exp(-4 * seconds) * Math.Sin(2 * Math.PI * partial * hertz * seconds);
                }
            }
        }

        return Array.ConvertAll(samples, sample => (float)(Math.Round(sample * 32768) / 32768));
    }
}
