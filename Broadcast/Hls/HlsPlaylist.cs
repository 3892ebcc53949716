using System.Text.RegularExpressions;

namespace Afp.Broadcast.Hls;

/// <summary>An HLS playlist (RFC 8216). A master playlist only leads to another, and a media playlist has segments.</summary>
internal sealed partial class HlsPlaylist
{
    private const double LongestSegmentSeconds = 86400;

    // Below this, a variant's sound is poor enough to cost matches.
    private const int LeastGoodBitsPerSecond = 64_000;

    private readonly Uri _page;
    private readonly List<Segment> _segments = [];
    private readonly List<(Uri Url, long BitsPerSecond)> _variants = [];
    private readonly List<(Uri? Url, bool IsDefault)> _soundtracks = [];
    private long _firstNumber;
    private long? _variantBitsPerSecond;
    private string? _range;

    // What the tags so far say of the next segment.
    private Segment _next;

    public HlsPlaylist(string text, Uri page)
    {
        _page = page;
        _next = new Segment(0, new Resource(page), TimeSpan.Zero);
        try
        {
            foreach (string line in Playlists.LinesOf(text))
            {
                Take(line);
            }
        }
        catch (Exception failure) when (failure is FormatException or OverflowException or KeyNotFoundException or ArgumentException)
        {
            throw new IOException("its HLS playlist is malformed", failure);
        }
    }

    public IReadOnlyList<Segment> Segments => _segments;

    /// <summary>The number of the segment after its last.</summary>
    public long EndNumber => _firstNumber + _segments.Count;

    public TimeSpan LongestSegment { get; private set; } = TimeSpan.FromSeconds(10);

    /// <summary>Whether no segment will be added.</summary>
    public bool HasEnded { get; private set; }

    /// <summary>Whether it is of one event, as against a station that goes on.</summary>
    public bool IsEvent { get; private set; }

    /// <summary>Where a master playlist leads: to sound with no picture if there is that, or else to the least data that sounds well.</summary>
    public Uri? Choice => UsualSoundtrack ?? _variants.OrderBy(variant => CostOf(variant.BitsPerSecond)).FirstOrDefault().Url;

    private Uri? UsualSoundtrack => _soundtracks.OrderByDescending(track => track.IsDefault).FirstOrDefault().Url;

    public static bool IsOne(string text) => text.Contains("#EXT-X-", StringComparison.Ordinal);

    private static (bool IsPoor, long Distance) CostOf(long bitsPerSecond) => (bitsPerSecond < LeastGoodBitsPerSecond, Math.Abs(bitsPerSecond - LeastGoodBitsPerSecond));

    private static long Whole(string text) => checked((long)ulong.Parse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture));

    private static TimeSpan Seconds(string text) => TimeSpan.FromSeconds(Math.Clamp(double.Parse(text, CultureInfo.InvariantCulture), 0, LongestSegmentSeconds));

    private static Dictionary<string, string> AttributesOf(string text) =>
        Attribute().Matches(text).DistinctBy(found => found.Groups[1].Value).ToDictionary(found => found.Groups[1].Value, found => found.Groups[2].Value.Trim('"'));

    // A range is LENGTH[@OFFSET]. With no offset, it follows the one before.
    private static Resource ResourceOf(Uri url, string? range, Resource? before) => range?.Split('@') switch
    {
        null => new(url),
        [string length, string offset] => new(url, Whole(offset), Whole(length)),
        _ => new(url, before?.Offset + before?.Bytes ?? 0, Whole(range)),
    };

    [GeneratedRegex("""(?:^|,)\s*([A-Z0-9-]+)=("[^"]*"|[^,]*)""")]
    private static partial Regex Attribute();

    private void Take(string line)
    {
        if (line[0] != '#')
        {
            TakeUrl(UrlOf(line));
            return;
        }

        string[] parts = line.Split(':', 2);
        TakeTag(parts[0], parts.Length > 1 ? parts[1] : "");
    }

    private void TakeTag(string tag, string value)
    {
        switch (tag)
        {
            case "#EXT-X-STREAM-INF":
                _variantBitsPerSecond = Whole(AttributesOf(value).GetValueOrDefault("BANDWIDTH", "0"));
                break;
            case "#EXT-X-MEDIA" when AttributesOf(value) is var media && media.GetValueOrDefault("TYPE") == "AUDIO":
                TakeSoundtrack(media);
                break;
            case "#EXT-X-TARGETDURATION":
                LongestSegment = Seconds(value);
                break;
            case "#EXT-X-MEDIA-SEQUENCE" when _segments.Count == 0:
                _firstNumber = Whole(value);
                break;
            case "#EXT-X-ENDLIST":
                HasEnded = true;
                break;
            case "#EXT-X-PLAYLIST-TYPE":
                IsEvent = true;
                break;
            case "#EXT-X-BYTERANGE":
                _range = value;
                break;
            default:
                _next = Described(_next, tag, value);
                break;
        }
    }

    private Segment Described(Segment segment, string tag, string value) => tag switch
    {
        "#EXTINF" => segment with { Duration = Seconds(value.Split(',')[0]) },
        "#EXT-X-DISCONTINUITY" => segment with { IsDiscontinuous = true },
        "#EXT-X-GAP" => segment with { IsGap = true },
        "#EXT-X-PROGRAM-DATE-TIME" => segment with { Time = DateTimeOffset.Parse(value, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal) },
        "#EXT-X-KEY" => segment with { Key = KeyOf(AttributesOf(value)) },
        "#EXT-X-MAP" when AttributesOf(value) is var map =>
            segment with { Header = ResourceOf(UrlOf(map["URI"]), map.GetValueOrDefault("BYTERANGE"), before: null), HeaderKey = segment.Key },
        _ => segment,
    };

    private void TakeSoundtrack(Dictionary<string, string> media)
    {
        // One with no URL is inside the variants.
        Uri? url = media.TryGetValue("URI", out string? link) ? UrlOf(link) : null;
        _soundtracks.Add((url, media.GetValueOrDefault("DEFAULT") == "YES"));
    }

    private void TakeUrl(Uri url)
    {
        if (_variantBitsPerSecond is { } bitsPerSecond)
        {
            _variants.Add((url, bitsPerSecond));
            _variantBitsPerSecond = null;
            return;
        }

        Segment segment = _next with { Number = checked(_firstNumber + _segments.Count), Media = ResourceOf(url, _range, before: _next.Media) };
        _segments.Add(segment);
        _next = segment with { Time = segment.Time + segment.Duration, IsDiscontinuous = false, IsGap = false };
        _range = null;
    }

    private SegmentKey? KeyOf(Dictionary<string, string> key)
    {
        if (key["METHOD"] == "NONE")
        {
            return null;
        }

        if (key["METHOD"] != "AES-128" || key.GetValueOrDefault("KEYFORMAT", "identity") != "identity")
        {
            throw new UnusableSourceException("its segments are protected in a way that afp cannot read");
        }

        return new SegmentKey(UrlOf(key["URI"]), key.TryGetValue("IV", out string? vector) ? Convert.FromHexString(vector[2..].PadLeft(32, '0')) : null);
    }

    private Uri UrlOf(string link) => Web.Resolve(link, _page) ?? throw new UnusableSourceException("its playlist names something that is no http or https URL");
}
