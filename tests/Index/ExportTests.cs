using Afp.Augment;
using Afp.Storage;

namespace Afp.Tests.IndexTests;

public class ExportTests : WithCatalog
{
    [Fact]
    public async Task An_export_that_is_cut_off_or_has_a_flipped_bit_changes_nothing()
    {
        byte[] export = await SmallExportAsync();
        for (int at = 0; at < export.Length; at += at < 300 || at > export.Length - 20 ? 1 : 13)
        {
            byte[] flipped = [.. export];
            flipped[at] ^= (byte)(1 << (at % 8));
            await Assert.ThrowsAsync<CatalogException>(() => Catalog.ImportAsync(new MemoryStream(flipped)));
            await Assert.ThrowsAsync<CatalogException>(() => Catalog.ImportAsync(new MemoryStream(export[..at])));
        }

        Assert.False(File.Exists(Catalog.Location));
    }

    [Fact]
    public async Task A_mangled_record_with_a_right_checksum_is_refused_or_stored_whole()
    {
        byte[] export = await SmallExportAsync();
        int start = 24 + BitConverter.ToInt32(export, 16), length = BitConverter.ToInt32(export, start - 4), refused = 0;
        Random random = Seeds.Random(1, "export");
        for (int round = 0; round < 150; round++)
        {
            byte[] record = export[start..(start + length)];
            record[random.Next(8, 140)] = (byte)random.Pick([0, 127, 255, random.Next(256)]);
            Exception failure = await Record.ExceptionAsync(() => Catalog.ImportAsync(new MemoryStream([.. export[..start], .. Sealed.Seal(record, 1), .. export[(start + length)..]])));
            Assert.True(failure is null or CatalogException, failure?.ToString());
            Assert.True((await Catalog.CheckAsync()).IsWhole);
            await Catalog.RemoveAsync(FakeTracks.Id(1));
            refused += failure is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, 149);
    }

    [Fact]
    public async Task A_newer_export_is_refused_by_name()
    {
        byte[] export = await SmallExportAsync();
        export[12] = 3;
        Assert.Equal("new.afpx: export format 3 is newer than this afp reads (2); upgrade afp",
            (await Assert.ThrowsAsync<CatalogException>(() => Catalog.ImportAsync(new MemoryStream(export), "new.afpx"))).Message);
    }

    private async Task<byte[]> SmallExportAsync()
    {
        await using Catalog source = await Catalog.OpenAsync(At("source.afp"));
        await source.AddAsync([1, 2]);
        return (await source.ExportAsync()).ToArray();
    }
}
