using Afp.Augment;
using Afp.Fingerprint;
using Afp.Storage.Parts.Postings;
using Afp.Storage.Segments;

namespace Afp.Tests.IndexTests;

public class PageLayoutTests
{
    [Theory]
    [InlineData(0, 300)]
    [InlineData(6, 20_000)]
    [InlineData(15, 8_000_000)]
    public void The_filter_rules_out_most_absent_keys_of_a_page_that_it_has_seen_and_no_others(int pageBits, int postingsInAll)
    {
        Random random = Seeds.Random(pageBits, "filter");
        var info = new SegmentInfo(Group: 1, Salt: 1, pageBits, Positions: 1 << 20, postingsInAll, TrackCount: 1, TrackFrames: 1000);
        int page = info.PageCount - 1, keysPerPage = 1 << (QuadKey.Bits - pageBits);
        int[] keys = [.. Enumerable.Range(0, postingsInAll >> pageBits).Select(_ => (page * keysPerPage) + random.Next(keysPerPage)).Order()];
        int[] others = [.. Enumerable.Range(0, 2000).Select(_ => (page * keysPerPage) + random.Next(keysPerPage)).Except(keys)];
        KeyFilter filter = KeyFilter.For(info);
        Assert.DoesNotContain(others, filter.IsAbsent);

        filter.Learn(page, info.Layout.Encode(Array.ConvertAll(keys, key => new Posting(key, 5, 5))));

        Assert.DoesNotContain(keys, filter.IsAbsent);
        Assert.InRange(others.Count(filter.IsAbsent), 0.85 * others.Length, others.Length);
        Assert.DoesNotContain(Enumerable.Range(0, page).Select(earlier => ((earlier + 1) * keysPerPage) - 1), filter.IsAbsent);
    }

    [Theory]
    [InlineData(0, 1536)]
    [InlineData(8, 1 << 28)]
    [InlineData(21, 1 << 28)]
    public void A_page_gives_back_each_keys_postings(int pageBits, int positions)
    {
        Random random = Seeds.Random(pageBits, "page");
        var layout = new PageLayout(pageBits, positions);
        int page = (1 << pageBits) - 1, keysPerPage = 1 << (QuadKey.Bits - pageBits);
        int[] keys = [.. Enumerable.Range(0, 12).Select(_ => random.Next(keysPerPage)).Append(0).Append(keysPerPage - 1).Select(rest => (page * keysPerPage) + rest)];
        for (int count = 0; count < 200; count += 7)
        {
            Posting[] postings = [.. Enumerable.Range(0, count).Select(_ => new Posting(random.Pick(keys), random.Next(positions), random.Next(2048))).OrderBy(posting => posting.Bits)];
            byte[] bytes = layout.Encode(postings);
            var decoded = new List<Posting>();
            layout.Decode(bytes, page, decoded);
            Assert.Equal(postings, decoded);
            Assert.All(keys, key => Assert.Equal((postings.Count(posting => posting.Key < key), postings.Count(posting => posting.Key == key)), layout.Find(bytes, key)));
            Assert.All(keys, key =>
            {
                (int first, int found) = layout.Find(bytes, key);
                PostingRun copy = layout.CopyOut(new PostingRun(bytes, first, found));
                Assert.Equal(Enumerable.Range(first, found).Select(i => layout.At(bytes, i)), Enumerable.Range(copy.First, copy.Count).Select(i => layout.At(copy.Page, i)));
            });
        }
    }
}
