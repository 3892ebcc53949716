using System.Buffers.Binary;
using Afp.Audio.Compressed;
using Afp.Audio.Parts;
using Afp.Audio.Tags;
using TagLib.Flac;

namespace Afp.Audio.Lists;

/// <summary>Reads the cue sheet that an album in one file carries: as text in a tag, or as FLAC's own block.</summary>
internal static class EmbeddedSheet
{
    private const string Key = "cuesheet";

    // RFC 9639, 8.2 and 8.7.
    private const int BlockHeadBytes = 4;
    private const int SampleRateOffset = 18;
    private const int SheetHeadBytes = 396;
    private const int TrackHeadBytes = 36;
    private const int IndexBytes = 12;

    /// <summary>None if the file has no sheet of its own. One that is not audio has none.</summary>
    public static List<InputFile> Read(string path)
    {
        using FileStream file = Disk.OpenRead(path);
        var whole = new RewindableStream(file);
        var outer = new OuterTags(whole);
        using LibavContainer? container = TryOpen(outer.Sound());
        if (container is null)
        {
            return [];
        }

        string? text = container.Tag(Key) is { } bytes ? Charsets.Decode(bytes) : outer.Read().OfType<TagLib.Ape.Tag>().FirstOrDefault()?.GetItem(Key)?.ToString();
        List<CueTrack> tracks = string.IsNullOrWhiteSpace(text) ? ReadFlacBlock(outer.Inside) : CueParser.Parse(text);

        // Tools that split an album copy its tags, the sheet too, into each piece.
        bool isOfThisFile = tracks.Count > 1 && tracks.All(track => track.File == tracks[0].File)
            && (container.StatedSeconds == 0 || tracks.FindLast(track => track.IsAudio)?.Start.TotalSeconds < container.StatedSeconds);

        // foobar2000 keeps there what a sheet has no command for.
        CueTrack WithOwnTags(CueTrack track) =>
            track with { Tags = FileTags.Finished(track.Tags.SetItems(FileTags.Of(key => container.Tag($"cue_track{track.Number:00}_{key}")))) };

        return isOfThisFile ? [.. CueSheet.Cut(path, tracks.ConvertAll(WithOwnTags))] : [];
    }

    private static LibavContainer? TryOpen(ReadOnlyStream sound)
    {
        LibavContainer? container = null;
        try
        {
            sound.Position = 0;
            container = new LibavContainer(sound);
            container.FindSoundTrack(number: null);
            return container;
        }
        catch (Exception failure) when (failure is UnknownFormatException or InvalidDataException)
        {
            container?.Dispose();
            return null;
        }
    }

    private static List<CueTrack> ReadFlacBlock(ReadOnlyStream file)
    {
        byte[] head = file.Peek(0, FileMark.HeadBytes);
        if (!FileMark.Flac.Begins(head))
        {
            return [];
        }

        int sampleRate = (int)(BinaryPrimitives.ReadUInt32BigEndian(head.AsSpan(SampleRateOffset)) >> 12);
        for (long position = "fLaC".Length; file.Peek(position, BlockHeadBytes) is { Length: BlockHeadBytes } bytes;)
        {
            var block = new BlockHeader(bytes);
            if (block.BlockType == BlockType.CueSheet && sampleRate > 0)
            {
                return TracksOf(file.Peek(position + BlockHeadBytes, (int)block.BlockSize), sampleRate);
            }

            position = block.IsLastBlock ? file.Length : position + BlockHeadBytes + block.BlockSize;
        }

        return [];
    }

    // The lead-out has no index, and so gives no track.
    private static List<CueTrack> TracksOf(byte[] block, int sampleRate)
    {
        var tracks = new List<CueTrack>();
        for (int position = SheetHeadBytes; position + TrackHeadBytes <= block.Length;)
        {
            byte[] track = block[position..(position + TrackHeadBytes)];
            int indexesBytes = Math.Min(IndexBytes * track[^1], block.Length - position - TrackHeadBytes);
            byte[]? first = block.Skip(position + TrackHeadBytes).Take(indexesBytes).Chunk(IndexBytes).FirstOrDefault(index => index is [.., 1, _, _, _] and { Length: IndexBytes });
            position += TrackHeadBytes + indexesBytes;
            if (first is null)
            {
                continue;
            }

            UInt128 samples = (UInt128)BinaryPrimitives.ReadUInt64BigEndian(track) + BinaryPrimitives.ReadUInt64BigEndian(first);
            tracks.Add(new CueTrack(Number: track[8], IsAudio: track[21] < 0x80)
            {
                Start = TimeSpan.FromTicks(long.CreateSaturating(samples * TimeSpan.TicksPerSecond / (uint)sampleRate)),
                Tags = TagSets.Found((TagSets.Isrc, CueParser.IsrcOf(Encoding.ASCII.GetString(track, 9, 12)))),
            });
        }

        return tracks.Zip(tracks.Skip(1)).All(pair => pair.First.Start < pair.Second.Start) ? tracks : [];
    }
}
