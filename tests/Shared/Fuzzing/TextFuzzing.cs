using Afp.Audio.Lists;
using Afp.Broadcast.Hls;
using Afp.Broadcast.Receiving;
using Afp.Broadcast.Reports;

namespace Afp.Tests.Shared.Fuzzing;

/// <summary>Rounds for tables, cue sheets, stations' playlists and logs of plays. Nothing that they name is opened.</summary>
internal sealed class TextFuzzing(Scratch scratch)
{
    private const string Table = "Ours;;\npath;Title;code\na.wav;\"One; \"\"two\"\"\";007\n;;\nb.wav;Två;\n";
    private const string Sheet = "REM DATE 1999\nTITLE \"A\"\nFILE \"a.wav\" WAVE\nTRACK 01 AUDIO\nTITLE \"B\"\nINDEX 01 00:00:00\nTRACK 02 AUDIO\nINDEX 01 01:02:03\n";

    private const string Playlist = """
        #EXTM3U
        #EXT-X-MEDIA:TYPE=AUDIO,DEFAULT=YES,URI="sound.m3u8"
        #EXT-X-STREAM-INF:BANDWIDTH=96000,CODECS="a,b"
        low.m3u8
        #EXT-X-TARGETDURATION:6
        #EXT-X-MEDIA-SEQUENCE:41
        #EXT-X-KEY:METHOD=AES-128,URI="key",IV=0x1F
        #EXT-X-MAP:URI="head.mp4",BYTERANGE="700@0"
        #EXT-X-PROGRAM-DATE-TIME:2026-03-01T12:00:00.000Z
        #EXTINF:5.9,Title
        #EXT-X-BYTERANGE:9000
        http://127.0.0.1/a.m4s
        """;

    private const string Plays = """
        {"start":1.0,"end":9.5,"id":"a","path":"/a","title":"A","artist":null,"offset":3.0,"paths":["/a"],"tags":{"b":"c"},"source":"s","startTime":"2026-03-01T12:00:00.000Z"}
        {"start":20.0,"end":29.5,"id":"b","title":"B"}
        """;

    private static readonly string[] Signs = ["\"", ",", ";", "\n", "\t", "=", ":", "@", "-", "null", "file:///", "NaN", "1e308", "9999", "99999999999999999999", "\\ud800"];

    public Task Feed(Random random)
    {
        switch (random.Next(4))
        {
            case 0:
                TrackTable.Read(Mangled("tracks.csv", Table, random));
                break;
            case 1:
                CueSheet.Read(Mangled("album.cue", Sheet, random));
                break;
            case 2:
                ReadPlaylist(File.ReadAllText(Mangled("live.m3u8", Playlist, random)));
                break;
            default:
                ReadPlays(File.ReadAllText(Mangled("plays.jsonl", Plays, random)));
                break;
        }

        return Task.CompletedTask;
    }

    private static void ReadPlaylist(string text)
    {
        var page = new Uri("http://127.0.0.1/live.m3u8");
        try
        {
            var playlist = new HlsPlaylist(text, page);
            Uri?[] urls = [playlist.Choice, .. playlist.Segments.SelectMany(segment => new[] { segment.Media.Url, segment.Header?.Url, segment.Key?.Url }), .. Playlists.LinksIn(text, page)];
            if (urls.Any(url => url is { Scheme: not ("http" or "https") }))
            {
                throw new WrongAnswerException("a playlist led away from the web");
            }
        }
        catch (IOException failure)
        {
            throw new InvalidDataException(failure.Message);
        }
    }

    private static void ReadPlays(string text)
    {
        var log = new PlayLog();
        log.Read(new StringReader(text), "plays");
        PlayReport.Page(log, PlayGrouping.Track | PlayGrouping.Source | PlayGrouping.Day, TimeZoneInfo.Utc);
    }

    private string Mangled(string name, string valid, Random random)
    {
        File.WriteAllBytes(scratch.Path("a.wav"), []);
        File.WriteAllBytes(scratch.Path(name), Mangler.Mangle(Encoding.UTF8.GetBytes(valid), random, Signs));
        return scratch.Path(name);
    }
}
