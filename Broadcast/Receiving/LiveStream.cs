using System.Text.RegularExpressions;
using Afp.Audio.Parts;

namespace Afp.Broadcast.Receiving;

/// <summary>A station's audio, without the titles that Icecast and Shoutcast put into it. A failure reads as its end, so that the decoder gives all it has.</summary>
internal sealed partial class LiveStream(Download download) : OneWayStream
{
    private const int LengthUnitBytes = 16;

    private readonly int _intervalBytes = download.TitleIntervalBytes;
    private int _bytesSinceTitle;

    /// <summary>What the station last said that it is playing.</summary>
    public string? Title { get; private set; }

    public IOException? Failure { get; private set; }

    public override int Read(Span<byte> buffer)
    {
        try
        {
            return Failure is null ? ReadAudio(buffer) : 0;
        }
        catch (IOException failure)
        {
            Failure = failure is EndOfStreamException ? new IOException("the stream ended") : failure;
            return 0;
        }
    }

    // A title may hold quotes, and even a quote and a semicolon.
    [GeneratedRegex(@"StreamTitle='(.*?)';(?=\w+='|\s*$)", RegexOptions.Singleline)]
    private static partial Regex StreamTitle();

    private int ReadAudio(Span<byte> buffer)
    {
        if (_intervalBytes == 0)
        {
            return download.Read(buffer);
        }

        if (_bytesSinceTitle == _intervalBytes)
        {
            ReadTitle();
            _bytesSinceTitle = 0;
        }

        int count = download.Read(buffer[..Math.Min(buffer.Length, _intervalBytes - _bytesSinceTitle)]);
        _bytesSinceTitle += count;
        return count;
    }

    private void ReadTitle()
    {
        byte[] length = new byte[1];
        download.ReadExactly(length);
        byte[] fields = new byte[LengthUnitBytes * length[0]];
        download.ReadExactly(fields);
        if (StreamTitle().Match(Charsets.Decode(fields).TrimEnd('\0')) is { Success: true } found)
        {
            Title = TagSets.Tidy(found.Groups[1].Value);
        }
    }
}
