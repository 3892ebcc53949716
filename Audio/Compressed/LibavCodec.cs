using System.Numerics;
using Afp.Audio.Parts;
using static Afp.Audio.Compressed.Libav;

namespace Afp.Audio.Compressed;

/// <summary>Turns the packets of a container's sound track into frames.</summary>
internal sealed unsafe class LibavCodec : IDisposable
{
    private readonly LibavContainer _container;
    private readonly bool _isDsd;
    private void* _context;
    private Frame* _frame;
    private float[] _samples = [];

    public LibavCodec(LibavContainer container)
    {
        _container = container;
        CodecParameters* parameters = container.SoundTrack->Codec;
        CodecDescriptor* descriptor = avcodec_descriptor_get(parameters->Id);
        void* decoder = avcodec_find_decoder(parameters->Id);
        if (descriptor is null || !container.IsBuiltIn(*container.SoundTrack))
        {
            throw new UnknownFormatException($"its codec ({parameters->Name}) is not built in")
            {
                StreamIndex = container.SoundTrack->Index,
                SoundTracks = container.SoundTracks,
            };
        }

        _isDsd = parameters->Name.StartsWith("dsd_", StringComparison.Ordinal);
        IsLossy = (descriptor->Properties & (LossyProperty | LosslessProperty)) == LossyProperty;
        _context = avcodec_alloc_context3(decoder);
        _frame = av_frame_alloc();
        Rational timeBase = container.SoundTrack->TimeBase;
        _ = av_opt_set(_context, "pkt_timebase", $"{timeBase.Numerator}/{timeBase.Denominator}");
        if (avcodec_parameters_to_context(_context, parameters) < 0 || avcodec_open2(_context, decoder) < 0)
        {
            Dispose();
            throw new UnknownFormatException("the header of its sound track is damaged");
        }
    }

    public bool IsLossy { get; }

    /// <summary>The frames of the container's packet.</summary>
    public IEnumerable<SoundFrame> DecodePacket()
    {
        _ = avcodec_send_packet(_context, _container.Packet);
        return ReceiveAll();
    }

    /// <summary>The frames that it still holds at the end.</summary>
    public IEnumerable<SoundFrame> DecodeRest()
    {
        _ = avcodec_send_packet(_context, null);
        return ReceiveAll();
    }

    /// <summary>Forgets the packets before a seek.</summary>
    public void Reset() => avcodec_flush_buffers(_context);

    public void Dispose()
    {
        avcodec_free_context(_context);
        av_frame_free(_frame);
        _context = null;
        _frame = null;
    }

    // By FFmpeg's AVSampleFormat.
    private static (PcmEncoding Encoding, bool IsPlanar) LayoutOf(int sampleFormat) => sampleFormat switch
    {
        0 or 5 => (new(PcmKind.Integer, 1), sampleFormat == 5),
        1 or 6 => (PcmEncoding.Int16, sampleFormat == 6),
        2 or 7 => (new(PcmKind.Integer, 4), sampleFormat == 7),
        3 or 8 => (PcmEncoding.Float32, sampleFormat == 8),
        4 or 9 => (new(PcmKind.Float, 8), sampleFormat == 9),
        _ => (new(PcmKind.Integer, 8), sampleFormat == 11),
    };

    private IEnumerable<SoundFrame> ReceiveAll()
    {
        while (Receive() is { } frame)
        {
            yield return frame;
        }
    }

    /// <summary>The next frame of what was sent, valid until the one after it. Null if there is no more, or the packet was damaged.</summary>
    private SoundFrame? Receive()
    {
        do
        {
            if (avcodec_receive_frame(_context, _frame) < 0)
            {
                return null;
            }
        }
        while (_frame->Length == 0);

        // DSD256 and above come out faster than any PCM.
        int thinning = _isDsd ? (int)BitOperations.RoundUpToPowerOf2((uint)((_frame->SampleRate - 1) / AudioLimits.HighestSampleRate) + 1) : 1;
        int sampleRate = _frame->SampleRate / thinning;
        AudioLimits.CheckFormat(sampleRate, _frame->Channels);
        int count = _frame->Length * _frame->Channels;
        if (_samples.Length < count)
        {
            _samples = new float[count];
        }

        Interleave(_samples.AsSpan(0, count));
        count = thinning > 1 ? Thin(thinning) : count;
        return new SoundFrame(_samples.AsMemory(0, count), sampleRate, _frame->Channels) { ClockSeconds = _container.SoundTrack->Seconds(_frame->Timestamp) };
    }

    /// <summary>Puts the mean of so many samples in their place, and returns how many are left.</summary>
    private int Thin(int factor)
    {
        int channels = _frame->Channels;
        int count = _frame->Length / factor * channels;
        for (int i = 0; i < count; i++)
        {
            int first = (i / channels * channels * factor) + (i % channels);
            float sum = 0;
            for (int next = 0; next < factor; next++)
            {
                sum += _samples[first + (next * channels)];
            }

            _samples[i] = sum / factor;
        }

        return count;
    }

    private void Interleave(Span<float> samples)
    {
        (PcmEncoding encoding, bool isPlanar) = LayoutOf(_frame->Format);
        if (!isPlanar)
        {
            encoding.Decode(Plane(0, samples.Length * encoding.Bytes), samples);
            return;
        }

        using var plane = new Pooled<float>(_frame->Length);
        if (_frame->Channels == 2)
        {
            using var right = new Pooled<float>(_frame->Length);
            encoding.Decode(Plane(0, _frame->Length * encoding.Bytes), plane.Span);
            encoding.Decode(Plane(1, _frame->Length * encoding.Bytes), right.Span);
            Interleaving.InsertPair(plane.Span, right.Span, samples);
            return;
        }

        for (int channel = 0; channel < _frame->Channels; channel++)
        {
            encoding.Decode(Plane(channel, _frame->Length * encoding.Bytes), plane.Span);
            Interleaving.Insert(plane.Span, channel, _frame->Channels, samples);
        }
    }

    private ReadOnlySpan<byte> Plane(int index, int bytes) => new(_frame->Planes[index], bytes);
}
