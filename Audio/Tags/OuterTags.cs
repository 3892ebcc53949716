using Afp.Audio.Compressed;
using Afp.Audio.Parts;
using TagLib.NonContainer;

namespace Afp.Audio.Tags;

/// <summary>The tags that programs put before or behind a file of any format: ID3v2, APE, Lyrics3 and ID3v1.</summary>
internal sealed class OuterTags
{
    private const int Id3v1Bytes = 128;

    // A Lyrics3 block ends in six digits of its length and its name. Each of its fields begins with a name and five such digits.
    private const int LyricsEndBytes = 15;
    private const int LyricsSizeDigits = 6;
    private const int FieldNameBytes = 3;
    private const int FieldHeadBytes = 8;

    private readonly ReadOnlyStream _file;
    private readonly long _frontBytes;
    private readonly long _lyricsBytes;
    private readonly long _backBytes;

    /// <summary>The file must be able to seek.</summary>
    public OuterTags(ReadOnlyStream file)
    {
        _file = file;
        _lyricsBytes = FindLyricsBytes();
        _frontBytes = TagFile.Try(() => new StartTag(new TagFile(file)).TotalSize);
        _backBytes = file.Length - BeforeLyrics.Length + TagFile.Try(() => new EndTag(new TagFile(BeforeLyrics)).TotalSize);
        if (_frontBytes < 0 || _backBytes < 0 || _frontBytes + _backBytes >= file.Length)
        {
            (_frontBytes, _lyricsBytes, _backBytes) = (0, 0, 0);
        }
    }

    /// <summary>The file without the tags at its front.</summary>
    public ReadOnlyStream Inside => new StreamSlice(_file, _frontBytes, _file.Length);

    /// <summary>The bytes of Lyrics3's fields, which hold what was too long for ID3v1.</summary>
    public Dictionary<string, byte[]> LyricsFields
    {
        get
        {
            var fields = new Dictionary<string, byte[]>();
            ReadOnlySpan<byte> rest = _lyricsBytes == 0 ? [] : _file.Peek(BeforeLyrics.Length, (int)_lyricsBytes).AsSpan("LYRICSBEGIN".Length);
            while (rest.Length > FieldHeadBytes && NumberIn(rest[FieldNameBytes..FieldHeadBytes]) is { } size && size <= rest.Length - FieldHeadBytes)
            {
                fields[Encoding.ASCII.GetString(rest[..FieldNameBytes])] = rest.Slice(FieldHeadBytes, size).ToArray();
                rest = rest[(FieldHeadBytes + size)..];
            }

            return fields;
        }
    }

    // TagLib does not know Lyrics3, and would not look behind it.
    private ReadOnlyStream BeforeLyrics => _lyricsBytes == 0 ? _file : new StreamSlice(_file, 0, _file.Length - Id3v1Bytes - _lyricsBytes);

    /// <summary>From the front of the file to its end.</summary>
    public IEnumerable<TagLib.Tag> Read()
    {
        var front = new StartTag(new TagFile(_file));
        var back = new EndTag(new TagFile(BeforeLyrics));
        _ = TagFile.Try(() => _frontBytes > 0 ? front.Read(TagFile.WithoutPictures) : 0);
        _ = TagFile.Try(() => _backBytes > 0 ? back.Read(TagFile.WithoutPictures) : 0);
        TagLib.Tag[] behindLyrics = _lyricsBytes > 0 ? [new TagLib.Id3v1.Tag(_file.Peek(_file.Length - Id3v1Bytes, Id3v1Bytes))] : [];
        return [.. front.Tags, .. back.Tags, .. behindLyrics];
    }

    /// <summary>The file without the tags that a decoder would take for sound, or for damage. It is the file itself if it has none.</summary>
    public ReadOnlyStream Sound()
    {
        // FFmpeg knows one ID3v2 tag at the front, and in MP3 and AAC one ID3v1 tag at the end.
        long start = _frontBytes == PartStream.Id3Bytes(_file.Peek(0, PartStream.Id3HeadBytes)) ? 0 : _frontBytes;
        string? format = _backBytes > 0 ? Containers.Recognise(Inside.Peek(0, Containers.ProbeBytes)) : "";
        bool isKnown = _backBytes == Id3v1Bytes && format is (null or "mp3" or "aac");
        bool endsItself = format is not null && !Containers.IsBare(format);
        long end = _file.Length - (isKnown || endsItself ? 0 : _backBytes);
        return start == 0 && end == _file.Length ? _file : new StreamSlice(_file, start, end);
    }

    private static int? NumberIn(ReadOnlySpan<byte> digits) => int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : null;

    private long FindLyricsBytes()
    {
        long end = _file.Length - Id3v1Bytes;
        byte[] last = end < LyricsEndBytes ? [] : _file.Peek(end - LyricsEndBytes, LyricsEndBytes + FieldNameBytes);
        if (!last.AsSpan().EndsWith("LYRICS200TAG"u8) || NumberIn(last.AsSpan(0, LyricsSizeDigits)) + LyricsEndBytes is not { } bytes || bytes > end)
        {
            return 0;
        }

        return _file.Peek(end - bytes, LyricsEndBytes).AsSpan().StartsWith("LYRICSBEGIN"u8) ? bytes : 0;
    }
}
