using System.Net;
using Afp.Audio.Parts;

namespace Afp.Broadcast.Receiving;

/// <summary>The body of a successful answer.</summary>
internal sealed class Download(Web web, Uri url, HttpResponseMessage response) : OneWayStream
{
    private const int HeadBytes = 256;
    private const long HugeBytes = 1 << 30;

    private readonly byte[] _buffer = new byte[16 << 10];
    private Stream? _body;
    private ReadOnlyMemory<byte> _waiting;

    /// <summary>After any redirects.</summary>
    public Uri Url => url;

    /// <summary>Whether it is only the range that was asked for.</summary>
    public bool IsPartial => response.StatusCode == HttpStatusCode.PartialContent;

    /// <summary>Whether it is a file, which ends. Some stations state a huge length, for players that need one, but they offer no ranges.</summary>
    public bool IsRecording => response.Content.Headers.ContentLength switch
    {
        null => false,
        < HugeBytes => !IsStation,
        _ => response.Headers.AcceptRanges.Contains("bytes") && !IsStation,
    };

    /// <summary>How many bytes of audio lie between a station's titles; 0 if it sends none.</summary>
    public int TitleIntervalBytes => int.TryParse(Header("icy-metaint"), NumberStyles.None, CultureInfo.InvariantCulture, out int bytes) ? bytes : 0;

    private bool IsStation => response.Headers.NonValidated.Any(header => header.Key.StartsWith("icy-", StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether it begins as text does and as no audio does. Ask before reading.</summary>
    public bool BeginsAsText()
    {
        byte[] head = new byte[HeadBytes];
        head = head[..ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
        _waiting = (byte[])[.. head, .. _waiting.Span];

        // Silence in a compressed stream can be a run of any one byte.
        return head.Distinct().Count() > 2 && head.All(letter => letter is (>= 32 and < 0xFF) or 9 or 10 or 13);
    }

    /// <summary><paramref name="kind"/> is what a message calls it.</summary>
    public byte[] ReadAll(string kind, int largestMegabytes)
    {
        using var all = new MemoryStream();
        byte[] piece = new byte[_buffer.Length];
        while (Read(piece) is > 0 and int count)
        {
            all.Write(piece, 0, count);
            if (all.Length > largestMegabytes << 20)
            {
                throw new UnusableSourceException($"its {kind} is larger than the limit of {largestMegabytes} MB");
            }
        }

        return all.ToArray();
    }

    /// <summary>For a server that sends all of a file when it is asked for a range.</summary>
    public void Skip(long bytes)
    {
        byte[] piece = new byte[_buffer.Length];
        for (long left = bytes; left > 0; left -= piece.Length)
        {
            ReadExactly(piece.AsSpan(0, (int)Math.Min(left, piece.Length)));
        }
    }

    public override int Read(Span<byte> buffer)
    {
        if (_waiting.IsEmpty)
        {
            _body ??= response.Content.ReadAsStream();
            _waiting = _buffer.AsMemory(0, web.Await(deadline => _body.ReadAsync(_buffer, deadline)));
        }

        return Hand(ref _waiting, buffer);
    }

    protected override void Dispose(bool disposing)
    {
        response.Dispose();
        base.Dispose(disposing);
    }

    private string? Header(string name) => response.Headers.TryGetValues(name, out IEnumerable<string>? values) ? values.First() : null;
}
