using Afp.Broadcast.Hls;

namespace Afp.Broadcast.Receiving;

/// <summary>Follows a source's links to its audio, and hands that to <paramref name="hear"/>, which reads it to its end.</summary>
internal sealed class Tuner(Web web, Status status, Action<Reception> hear)
{
    // For all of a source's playlists together, which may name each other.
    private const int MostLinks = 100;
    private const int LargestPlaylistMegabytes = 16;

    private readonly HashSet<Uri> _tried = [];
    private readonly HashSet<Uri> _finished = [];

    // A station that is off the air may answer with a file, which must not be taken for its end.
    private readonly HashSet<Uri> _stations = [];
    private readonly Dictionary<Uri, HlsFeed> _feeds = [];

    /// <summary>Whether it is known to be bare samples, which may look like text.</summary>
    public bool IsRaw { get; init; }

    public static string ReadText(Download download) => Charsets.Decode(download.ReadAll("playlist", LargestPlaylistMegabytes));

    /// <summary>Returns once every link has come to its end for good, as only recordings do. Otherwise it throws why not.</summary>
    public void Play(List<Uri> links)
    {
        _tried.Clear();
        PlayEach(links);
    }

    public bool HasFinished(List<Uri> links) => _finished.IsSupersetOf(links);

    private static bool IsPlaylist(string text, Uri url)
    {
        string firstLine = Playlists.LinesOf(text).FirstOrDefault("");
        bool hasListName = Path.GetExtension(url.AbsolutePath).ToUpperInvariant() is ".M3U" or ".M3U8" or ".PLS";
        bool beginsAsList = firstLine.StartsWith('#') || Web.LooksLikeUrl(firstLine) || firstLine.Equals("[playlist]", StringComparison.OrdinalIgnoreCase);
        return beginsAsList || (hasListName && !firstLine.StartsWith('<'));
    }

    /// <summary>A playlist's links are mirrors of one stream, or recordings. Either way the next is due when one has ended.</summary>
    private void PlayEach(List<Uri> links)
    {
        IOException? failure = null;
        foreach (Uri link in links.Where(link => !_finished.Contains(link)))
        {
            try
            {
                PlayOne(link);
                _finished.Add(link);
            }
            catch (IOException another)
            {
                // There is hope for as long as one link has failed only for now.
                failure = failure is null or UnusableSourceException ? another : failure;
            }
        }

        if (failure is not null)
        {
            throw failure;
        }
    }

    private void PlayOne(Uri link)
    {
        if (!_tried.Add(link) || _tried.Count > MostLinks)
        {
            throw new UnusableSourceException($"its playlists go round in a circle, or name more than {MostLinks} links");
        }

        using Download download = web.Get(link);
        if (!IsRaw && download.BeginsAsText())
        {
            PlayText(link, download.Url, ReadText(download));
        }
        else if (download.IsRecording && !_stations.Contains(link) && !_feeds.ContainsKey(link))
        {
            PlayRecording(link, download);
        }
        else
        {
            _stations.Add(link);
            PlayLive(download);
        }
    }

    private void PlayText(Uri link, Uri page, string text)
    {
        if (HlsPlaylist.IsOne(text))
        {
            // A feed remembers its place from one connection to the next.
            if (!_feeds.TryGetValue(link, out HlsFeed? feed))
            {
                _feeds.Clear();
                feed = _feeds[link] = new HlsFeed(web, status);
            }

            feed.Play(page, text, hear);
            return;
        }

        if (!IsPlaylist(text, page))
        {
            throw new UnusableSourceException("it is a web page or other text, not audio or a playlist");
        }

        List<Uri> links = Playlists.LinksIn(text, page);
        PlayEach(links.Count > 0 ? links : throw new UnusableSourceException("its playlist names no http or https URL"));
    }

    private void PlayRecording(Uri link, Download download)
    {
        // Whatever becomes of it, it must not be heard twice.
        _finished.Add(link);
        using var file = new ResumedFile(web, download, status);
        try
        {
            hear(new Reception(file) { IsLive = false });
        }
        catch (AudioException failure)
        {
            throw new UnusableSourceException(failure.Cause);
        }
    }

    private void PlayLive(Download download)
    {
        using var stream = new LiveStream(download);
        try
        {
            hear(new Reception(stream));
        }
        catch (AudioException) when (stream.Failure is not null)
        {
            // The decoder only noticed that the connection had failed.
        }

        throw stream.Failure ?? new IOException("the stream ended");
    }
}
