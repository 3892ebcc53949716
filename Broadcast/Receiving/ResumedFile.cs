using System.Net.Http.Headers;
using Afp.Audio.Parts;

namespace Afp.Broadcast.Receiving;

/// <summary>A recording on a server. When its download breaks, it goes on from the same byte.</summary>
internal sealed class ResumedFile(Web web, Download first, Status status) : OneWayStream
{
    private readonly Uri _url = first.Url;
    private Download? _download = first;
    private long _position;

    public override int Read(Span<byte> buffer)
    {
        while (true)
        {
            try
            {
                _download ??= Reopen();
                int count = _download.Read(buffer);
                _position += count;
                return count;
            }
            catch (IOException failure)
            {
                _download?.Dispose();
                _download = null;
                web.Pause(status.GoDown(failure));
            }
        }
    }

    protected override void Dispose(bool disposing)
    {
        _download?.Dispose();
        base.Dispose(disposing);
    }

    private Download Reopen()
    {
        _download = web.Get(_url, new RangeHeaderValue(_position, null));
        _download.Skip(_download.IsPartial ? 0 : _position);
        return _download;
    }
}
