using System.IO.Hashing;
using Afp.Audio.Compressed;
using Afp.Audio.Parts;

namespace Afp.Audio;

/// <summary>A file or stream as checked samples at its own rate and channels. Every failure is an <see cref="AudioException"/>.</summary>
internal sealed class AudioReader : IAudioSource, IDisposable
{
    // With more bad samples than this, it is not audio with faults but something else.
    private const double MostMendedShare = 0.25;

    private readonly string _name;
    private readonly FilePart _part;
    private readonly CancellationToken _cancellation;
    private readonly Owner _owner = new();
    private readonly IAudioSource _source;
    private readonly EncodedInput? _input;
    private readonly Decoding? _decoding;
    private readonly XxHash3? _sampleHash;
    private long _samplesRead;
    private long _samplesMended;

    private AudioReader(Stream stream, string name, string? path, ReadOptions options)
    {
        _name = name;
        IsFile = path is not null && stream.CanSeek && !Disk.NamesDescriptor(path);
        _part = options.Part;
        _cancellation = options.Cancellation;
        _sampleHash = options.IsHashed ? new() : null;
        try
        {
            if (path is not null)
            {
                _owner.Own(stream);
            }

            if (options.Raw is { } raw)
            {
                _decoding = OpenBare(raw, stream);
                _source = _decoding?.Samples ?? (IAudioSource)raw.Open(stream);
            }
            else
            {
                _input = _owner.Own(new EncodedInput(stream, IsFile && File.Exists(path) ? path : null, options));
                _decoding = _input.Main;
                _source = _input.Samples;
            }

            AudioLimits.CheckFormat(SampleRate, Channels);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int SampleRate => _source.SampleRate;

    public int Channels => _source.Channels;

    /// <summary>False for a stream or a pipe.</summary>
    public bool IsFile { get; }

    /// <summary>A line for the user if the input has audio streams that afp chose not to read; otherwise null.</summary>
    public string? UnreadStreams => _input?.UnreadStreams is > 0 and int count
        ? $"{_name}: it has {count + 1} audio streams, and only one was searched; --stream chooses another"
        : null;

    /// <summary>Reading past this fails. Null for no limit.</summary>
    public TimeSpan? Longest { get; set; } = AudioLimits.LongestTrack;

    public TimeSpan Elapsed => TimeSpan.FromSeconds((double)_samplesRead / Channels / SampleRate);

    private ulong SampleHash => HashOf(_sampleHash!.GetCurrentHashAsUInt64(), (ulong)SampleRate, (ulong)Channels);

    public static AudioReader Open(string path, ReadOptions options = default) => Guard(path, () => new AudioReader(Disk.OpenRead(path), path, path, options));

    /// <summary>The stream is left open.</summary>
    public static AudioReader Open(Stream stream, string name, ReadOptions options = default) => Guard(name, () => new AudioReader(stream, name, null, options));

    /// <summary>A caller's samples, with the same checks as a file's.</summary>
    public static AudioReader Open(ReadOnlyMemory<float> samples, int sampleRate, int channels, FilePart part = default) =>
        Open(new MemoryStream(MemoryMarshal.AsBytes(samples.Span).ToArray()), "samples", new() { Raw = new("f32le", sampleRate, channels), Part = part });

    /// <summary>A file of up to two hours, or its first <paramref name="mostSamples"/>.</summary>
    public static float[] ReadMono(string path, int sampleRate, int mostSamples = int.MaxValue, CancellationToken cancellation = default)
    {
        using AudioReader reader = Open(path, new() { Cancellation = cancellation });
        reader.Longest = AudioLimits.LongestInMemory;
        return reader.ToMono(sampleRate).ReadAll(mostSamples);
    }

    public int Read(Span<float> samples)
    {
        _cancellation.ThrowIfCancellationRequested();
        int count;
        try
        {
            count = _source.Read(samples);
        }
        catch (PartLostException failure)
        {
            throw new AudioException(_name, $"the stream changes or breaks at {Elapsed.TotalSeconds:0.0} s: {failure.Message}", failure);
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException)
        {
            throw AudioException.From(_name, failure);
        }

        _samplesRead += count;
        _samplesMended += SampleScreen.Mend(samples[..count]);
        Check(isAtEnd: count == 0);
        if (_source is not SteadyFormat { IsInGap: true })
        {
            _sampleHash?.Append(MemoryMarshal.AsBytes(samples[..count]));
        }

        return count;
    }

    /// <summary>
    /// Identifies the audio, without its tags, once all of it has been read. It needs <see cref="ReadOptions.IsHashed"/>.
    /// A cut of lossy audio is known by the whole file's packets and its own times.
    /// </summary>
    public ulong ReadContentHash()
    {
        if (_decoding?.Bitstream.Hash is { } coded)
        {
            return coded;
        }

        ulong? packets = Guard(_name, () => _input?.ReadPacketHash());
        return packets is null ? SampleHash : WithCut(packets.Value);
    }

    /// <summary>
    /// What earlier releases may have taken for <see cref="ReadContentHash"/>: that of the samples on Windows and wherever ffmpeg
    /// decoded, and that of all packets, with the headers of joined files and with tags that looked like sound.
    /// </summary>
    public ulong[] ReadFormerHashes() => Guard(_name, () => _input?.ReadUntrimmedHash()) is { } packets ? [SampleHash, WithCut(packets)] : [SampleHash];

    /// <summary>Call this after the samples: it may move the stream.</summary>
    public TagSet ReadTags() => Guard(_name, () => _input?.ReadTags() ?? TagSets.Empty);

    public void Dispose() => _owner.Dispose();

    private static ulong HashOf(params ReadOnlySpan<ulong> numbers) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(numbers));

    private static T Guard<T>(string name, Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw AudioException.From(name, failure);
        }
    }

    private ulong WithCut(ulong packets) => _part.IsCut ? HashOf(packets, (ulong)_part.Start.Ticks, (ulong)(_part.End?.Ticks ?? 0)) : packets;

    /// <summary>Null if the samples can be used as they come.</summary>
    private Decoding? OpenBare(RawPcmFormat format, Stream stream)
    {
        AudioLimits.CheckFormat(format.SampleRate, format.Channels);
        if (_part.Stream > 0)
        {
            throw LibavContainer.NoSuchSoundTrack(_part.Stream.Value, count: 1);
        }

        return _part.IsCut ? _owner.Own(Decoding.OfBare(format.Open(stream), _part)) : null;
    }

    private void Check(bool isAtEnd)
    {
        if (_samplesRead == 0)
        {
            throw new AudioException(_name, Decoding.NoSamples);
        }

        if (isAtEnd && _samplesMended > MostMendedShare * _samplesRead)
        {
            throw new AudioException(_name, "its samples are NaN, infinite or absurdly large");
        }

        // A header's length can be wrong, so it refuses only what would take minutes to refuse by decoding.
        bool isStatedTooLong = !_part.IsCut && _decoding?.Parts?.StatedSeconds > AudioLimits.LongestTrack.TotalSeconds;
        if (Longest is { } limit && (Elapsed > limit || isStatedTooLong))
        {
            string text = limit.TotalHours >= 1 ? $"{limit.TotalHours:0.#} hours" : $"{limit.TotalSeconds:0.#} s";
            throw new AudioException(_name, $"the audio is longer than the limit of {text}") { IsTooLong = true };
        }
    }
}
