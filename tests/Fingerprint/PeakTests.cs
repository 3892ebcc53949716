using Afp.Audio;
using Afp.Augment;
using Afp.Fingerprint;

namespace Afp.Tests.FingerprintTests;

public class PeakTests
{
    private static readonly FingerprintSettings Settings = FingerprintSettings.Default;

    [Theory]
    [InlineData(1, 3, 1)]
    [InlineData(5, 3, 1)]
    [InlineData(90, 3, 1)]
    [InlineData(90, 6, 2)]
    public void Maxima_and_thinning_equal_a_plain_search(int frames, int radiusFrames, int radiusBins)
    {
        using Spectrogram map = Spectrogram.Of(Seeds.Random(frames, "map").WhiteNoise(frames * 48), 48);
        Maximum[] cells = [.. Enumerable.Range(0, frames * 48).Select(i => new Maximum(i / 48, i % 48, map.Values[i]))];
        Maximum[] maxima = [.. cells.Where(cell => cell.Height > 0.5 && !cells.Any(other =>
            Math.Abs(other.Frame - cell.Frame) <= radiusFrames && Math.Abs(other.Bin - cell.Bin) <= radiusBins && other.Height > cell.Height))];
        Assert.Equal(maxima, PeakPicker.Maxima(map, radiusFrames, radiusBins, 0.5f));
        Assert.Equal(maxima.Where(peak => maxima.Count(other => Math.Abs(other.Frame - peak.Frame) <= 31 && other.Height > peak.Height) < 5), PeakPicker.Strongest(maxima.ToList(), 5));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(16)]
    [InlineData(333)]
    public void Landmarks_and_partners_equal_a_plain_search_ties_included(int count)
    {
        Random random = Seeds.Random(count, "peaks");
        IEnumerable<Peak> drawn = Enumerable.Range(0, count).Select(_ => new Peak(random.Next(count), random.Next(60), PeakWeights.Value(random.Next(4))));
        Peak[] peaks = [.. drawn.OrderBy(peak => (peak.Frame, peak.Bin))];
        int[] indices = [.. Enumerable.Range(0, count)];
        bool Beats(int one, int other) =>
            Math.Abs(peaks[one].Frame - peaks[other].Frame) <= 6 && Math.Abs(peaks[one].Bin - peaks[other].Bin) <= 2 && (peaks[one].Weight, other).CompareTo((peaks[other].Weight, one)) > 0;

        Assert.Equal(indices.Where(index => !indices.Any(rival => Beats(rival, index))).Select(index => peaks[index]), Landmarks.Distinct(peaks));

        QueryPeak[] points = Array.ConvertAll(peaks, QueryPeak.OfLandmark);
        using Partners partners = Partners.Of<QueryPeak>(points, most: 5, nearestFrames: 3, farthestFrames: 40);
        int[] found = new int[5];
        foreach (int root in indices)
        {
            IEnumerable<int> inZone = indices.Where(index => points[index].Frame - points[root].Frame is >= 3 and <= 40 && Math.Abs(points[index].Bin - points[root].Bin) <= QuadKey.ZoneBins);
            Assert.Equal(inZone.OrderByDescending(index => points[index].LogChance).Take(5), found[..partners.Read(root, found)]);
        }
    }

    [Fact]
    public void Streamed_peaks_have_no_seams()
    {
        List<Peak> whole = PeaksOf(Music.Track(1)), streamed = PeakStream.Read(new MemorySource(Music.Track(1), Music.Rate).Fill, Settings);
        Assert.InRange(whole.Count, 70 * Music.TrackSeconds, 84 * Music.TrackSeconds);
        Assert.Equal(whole, streamed);
    }

    [Fact]
    public void Gain_does_not_move_peaks_and_silence_has_none()
    {
        float[] music = Music.Track(2).Cut(0, 5);
        Assert.Equal(PeaksOf(music).Select(peak => (peak.Frame, peak.Bin)), PeaksOf(music.Times(1 / 64.0)).Select(peak => (peak.Frame, peak.Bin)));
        Assert.Empty(PeaksOf(Music.Silence(3)));
    }

    [Fact]
    public void Different_triples_have_different_keys_in_either_order()
    {
        var keys = new HashSet<int>();
        (int Bins, int Cell)[] partners = [.. from bins in Enumerable.Range(-24, 49) from cell in Enumerable.Range(0, QuadKey.Cells) select (bins, cell)];
        foreach (int root in (int[])[0, 1, 239])
        {
            foreach ((var one, var other) in partners.SelectMany((first, i) => partners.Skip(i).Select(second => (first, second))))
            {
                int key = QuadKey.Of(root, one.Bins, one.Cell, other.Bins, other.Cell);
                Assert.True(keys.Add(key) && key >> QuadKey.Bits == 0 && key == QuadKey.Of(root, other.Bins, other.Cell, one.Bins, one.Cell));
            }
        }
    }

    private static List<Peak> PeaksOf(float[] samples) => PeakStages.Final(Cqt.For(Settings.Cqt).Transform(samples), Settings);
}
