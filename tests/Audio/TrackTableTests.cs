using Afp.Audio;

namespace Afp.Tests.AudioTests;

public class TrackTableTests : TempFolder
{
    private const string Clean = "path,title,code\na.wav,\"Café, Señor\",007\nb.wav,12\" Mix,\n";

    public TrackTableTests()
    {
        Put("a.wav", Music.Silence(0.1));
        Put("b.wav", Music.Silence(0.1));
    }

    [Theory]
    [InlineData(Clean, "utf-8")]
    [InlineData("\uFEFF" + Clean, "utf-8")]
    [InlineData(Clean, "latin1")]
    [InlineData("\uFEFFpath\ttitle\tcode\r\na.wav\tCafé, Señor\t007\r\nb.wav\t\"12\"\" Mix\"\t\r\n", "utf-16")]
    [InlineData("sep=;\nPATH;Title;CODE\na.wav;Café, Señor;=\"007\"\nb.wav;12\" Mix\n", "utf-8")]
    [InlineData("Our tracks, 2026;;;\n;;;\n code ; path ; title ;\n007; a.wav ;Café, Señor;\n\n;;;\n;b.wav;12\" Mix;\n", "latin1")]
    [InlineData("path,title,code\ra.wav, \"Café, Señor\",007\rpath,title,code\rb.wav,12\" Mix", "utf-8")]
    public void However_a_spreadsheet_saves_it_the_tracks_are_the_same(string text, string encoding)
    {
        string table = Put("tracks.csv", Encoding.GetEncoding(encoding).GetBytes(text));

        Assert.Equal(["a.wav code=007 title=Café, Señor", "b.wav title=12\" Mix"], AudioFiles.Expand([table]).Select(Describe));
    }

    [Fact]
    public void A_single_column_may_hold_commas()
    {
        Put("a, b.wav", Music.Silence(0.1));

        Assert.Equal(["a, b.wav"], AudioFiles.Expand([Put("tracks.csv", "path\na, b.wav\n")]).Select(Describe));
    }

    [Theory]
    [InlineData("file,title\na.wav,A", "the table has no header with a 'path' column")]
    [InlineData("path,code,Code\na.wav,1,2", "line 1: two columns are named 'code'")]
    [InlineData("path,a=b\na.wav,1", "line 1: the tag name 'a=b' holds '=' or a control character")]
    [InlineData("path,title", "the list names no files")]
    [InlineData("path,title\n\n,A", "line 3: the path is empty")]
    [InlineData("path,title\na.wav,One, two", "line 2: column 3 has a value, but no name")]
    [InlineData("path,title\na.wav,\"One\nb.wav,Two", "line 2: a cell's opening quote is not closed")]
    [InlineData("PK\u0003\u0004\u0014", "the table is not text")]
    public void What_cannot_be_read_is_named(string text, string cause)
    {
        InputFile refused = Assert.Single(AudioFiles.Expand([Put("tracks.csv", text)]));

        Assert.Equal(At("tracks.csv"), refused.Path);
        Assert.StartsWith(cause, refused.Error);
    }

    [Fact]
    public void A_bad_row_costs_only_itself_and_a_folder_passes_its_tags_on()
    {
        Put("album/c.wav", Music.Silence(0.1));
        string table = Put("tracks.csv", $"path,note\na.wav,{new string('x', 1001)}\nalbum,live\ntracks.csv,again");

        InputFile[] files = [.. AudioFiles.Expand([table])];

        Assert.Equal("line 2: the tag 'note' is longer than the limit of 1,000 characters", files[0].Error);
        Assert.Equal(["c.wav note=live"], files[1..].Select(Describe));
    }

    private static string Describe(InputFile file) => file.Error ?? string.Join(' ', [Path.GetFileName(file.Path), .. file.Tags.Select(tag => $"{tag.Key}={tag.Value}")]);
}
