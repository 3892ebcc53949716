using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using Afp.Audio.Compressed;
using Afp.Common;
using Afp.Dsp;

namespace Afp.Audio;

/// <summary>A file or stream as checked samples at its own rate and channels. Every failure is an <see cref="AudioException"/>.</summary>
internal sealed class AudioReader : IAudioSource, IDisposable
{
    // Float files may exceed full scale, but squares of samples must stay far from overflow.
    private const float LargestSample = 1e10f;
    private const long MostSpooledBytes = 16L << 30;

    private readonly string _name;
    private readonly string? _path;
    private readonly Stream? _owned;
    private readonly PeekableStream _stream;
    private readonly IDecoder _decoder;
    private readonly XxHash3 _sampleHash = new();
    private long _samplesRead;

    private AudioReader(Stream stream, string name, string? path, RawPcmFormat? raw)
    {
        (_name, _path, _owned) = (name, path is not null && stream.CanSeek ? path : null, path is null ? null : stream);
        try
        {
            _stream = new PeekableStream(stream);
            if (raw is null && !stream.CanSeek && Decoders.HasIndexAtEnd(_stream))
            {
                using Stream? pipe = _owned;
                _stream = new PeekableStream(_owned = Spool(_stream));
            }

            _decoder = raw?.Open(_stream) ?? Decoders.Open(_stream, _path);
            _stream.Forget();
            AudioLimits.CheckFormat(SampleRate, Channels);
        }
        catch
        {
            _decoder?.Dispose();
            _owned?.Dispose();
            throw;
        }
    }

    public int SampleRate => _decoder.SampleRate;

    public int Channels => _decoder.Channels;

    /// <summary>False for a stream or a pipe.</summary>
    public bool IsFile => _path is not null;

    /// <summary>Reading past this fails. Null for no limit.</summary>
    public TimeSpan? Longest { get; set; } = AudioLimits.LongestTrack;

    /// <summary>Whether to keep the hash that <see cref="ContentHash"/> needs.</summary>
    public bool IsHashed { get; set; }

    public TimeSpan Elapsed => TimeSpan.FromSeconds((double)_samplesRead / Channels / SampleRate);

    /// <summary>Identifies the audio, without its tags, once all of it has been read.</summary>
    public ulong ContentHash => _decoder.PacketHash ?? XxHash3.HashToUInt64(
        MemoryMarshal.AsBytes<ulong>([_sampleHash.GetCurrentHashAsUInt64(), (ulong)SampleRate, (ulong)Channels]));

    public static AudioReader Open(string path, RawPcmFormat? raw = null) => Guard(path, () => path.Length == 0 || path.Contains('\0', StringComparison.Ordinal)
        ? throw new FileNotFoundException()
        : new AudioReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete), path, path, raw));

    /// <summary>The stream is left open.</summary>
    public static AudioReader Open(Stream stream, string name, RawPcmFormat? raw = null) => Guard(name, () => new AudioReader(stream, name, null, raw));

    /// <summary>A caller's samples, with the same checks as a file's.</summary>
    public static AudioReader Open(ReadOnlyMemory<float> samples, int sampleRate, int channels) =>
        Open(new MemoryStream(MemoryMarshal.AsBytes(samples.Span).ToArray()), "samples", new RawPcmFormat("f32le", sampleRate, channels));

    public static float[] ReadMono(string path, int sampleRate)
    {
        using AudioReader reader = Open(path);
        reader.Longest = AudioLimits.LongestInMemory;
        return reader.ToMono(sampleRate).ReadAll();
    }

    public int Read(Span<float> samples)
    {
        int count;
        try
        {
            count = _decoder.Read(samples);
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException)
        {
            throw AudioException.From(_name, failure);
        }

        _samplesRead += count;
        Check(samples[..count]);
        if (IsHashed && _decoder.PacketHash is null)
        {
            _sampleHash.Append(MemoryMarshal.AsBytes(samples[..count]));
        }

        return count;
    }

    /// <summary>Call this after the samples: it may move the stream.</summary>
    public AudioTags ReadTags()
    {
        if (_decoder is LibavDecoder || !_stream.CanSeek || (_decoder is FfmpegProcessDecoder && _path is null))
        {
            return _decoder.Tags;
        }

        _stream.Rewind();
        return Guard(_name, () => TagReader.Read(_stream, _path));
    }

    public void Dispose()
    {
        _decoder.Dispose();
        _owned?.Dispose();
    }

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

    private static FileStream Spool(PeekableStream pipe)
    {
        FileStream copy = TemporaryFile.Open();
        byte[] buffer = new byte[1 << 16];
        pipe.Forget();
        while (copy.Length < MostSpooledBytes && pipe.Read(buffer) is > 0 and int count)
        {
            copy.Write(buffer, 0, count);
        }

        copy.Position = 0;
        return copy;
    }

    private static bool AreOrdinary(Span<float> samples)
    {
        Vector<int> ordinary = Vector<int>.AllBitsSet;
        foreach (Vector<float> values in samples.AsVectors())
        {
            ordinary &= Vector.LessThan(Vector.Abs(values), new Vector<float>(LargestSample));
        }

        bool tailIsOrdinary = true;
        foreach (float value in samples[(samples.Length / Vector<float>.Count * Vector<float>.Count)..])
        {
            tailIsOrdinary &= Math.Abs(value) < LargestSample;
        }

        return tailIsOrdinary && ordinary == Vector<int>.AllBitsSet;
    }

    private void Check(Span<float> samples)
    {
        if (_samplesRead == 0)
        {
            throw new AudioException(_name, "the file holds no samples");
        }

        if (!AreOrdinary(samples))
        {
            throw new AudioException(_name, "it holds samples that are NaN, infinite or absurdly large");
        }

        // A header's length can be wrong, so it refuses only what would take minutes to refuse by decoding.
        if (Longest is { } limit && (Elapsed > limit || _decoder.StatedSeconds > AudioLimits.LongestTrack.TotalSeconds))
        {
            string text = limit.TotalHours >= 1 ? $"{limit.TotalHours:0.#} hours" : $"{limit.TotalSeconds:0.#} s";
            throw new AudioException(_name, $"the audio is longer than the limit of {text}") { IsTooLong = true };
        }
    }
}
