using Afp.Augment;
using Afp.Fingerprint;
using Afp.Storage.Segments;

namespace Afp.Tests.IndexTests;

public class PageLayoutTests
{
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
