using System.IO.Hashing;
using System.Runtime.InteropServices;
using Afp.Dsp;
using static Afp.Audio.Compressed.Libav;

namespace Afp.Audio.Compressed;

/// <summary>Decodes a sound track frame by frame. Damaged packets are passed over, as players do.</summary>
internal sealed unsafe class LibavFrames : IDisposable
{
    private readonly LibavContainer _container;
    private readonly XxHash3? _packetHash;
    private void* _codec;
    private Packet* _packet;
    private Frame* _frame;
    private bool _drained;

    public LibavFrames(LibavContainer container)
    {
        _container = container;
        CodecParameters* parameters = container.SoundTrack->Codec;
        CodecDescriptor* descriptor = avcodec_descriptor_get(parameters->Id);
        void* decoder = avcodec_find_decoder(parameters->Id);
        if (decoder is null || descriptor is null)
        {
            throw new UnknownFormatException($"its codec ({(descriptor is null ? "unknown" : Marshal.PtrToStringUTF8(descriptor->Name))}) is not built in");
        }

        _packetHash = (descriptor->Properties & (LossyProperty | LosslessProperty)) == LossyProperty ? new XxHash3() : null;
        _codec = avcodec_alloc_context3(decoder);
        _packet = av_packet_alloc();
        _frame = av_frame_alloc();
        _ = av_opt_set_q(_codec, "pkt_timebase", container.SoundTrack->TimeBase, 0);
        if (avcodec_parameters_to_context(_codec, parameters) < 0 || avcodec_open2(_codec, decoder, null) < 0)
        {
            Dispose();
            throw new UnknownFormatException("the header of its sound track is damaged");
        }
    }

    public int SampleRate => _frame->SampleRate;

    public int Channels => _frame->Channels;

    public int Length => _frame->Length;

    public ulong? PacketHash => _packetHash?.GetCurrentHashAsUInt64();

    public bool MoveNext()
    {
        while (avcodec_receive_frame(_codec, _frame) < 0 || Length == 0)
        {
            if (_drained)
            {
                return false;
            }

            _drained = !_container.ReadPacket(_packet);
            _packetHash?.Append(new ReadOnlySpan<byte>(_packet->Data, _drained ? 0 : _packet->Size));
            _ = avcodec_send_packet(_codec, _drained ? null : _packet);
        }

        AudioLimits.CheckFormat(SampleRate, Channels);
        return true;
    }

    /// <summary>Writes the frame interleaved. If it has fewer channels than asked for, they are repeated.</summary>
    public void CopyTo(Span<float> samples, int channels)
    {
        const int FirstPlanar = 5, Packed64 = 10, Planar64 = 11;
        int format = _frame->Format;
        bool planar = format is >= FirstPlanar and not Packed64;
        PcmEncoding encoding = format is Packed64 or Planar64 ? new(PcmKind.Integer, 8) : (format % FirstPlanar) switch
        {
            0 => new(PcmKind.Integer, 1),
            1 => PcmEncoding.Int16,
            2 => new(PcmKind.Integer, 4),
            3 => PcmEncoding.Float32,
            _ => new(PcmKind.Float, 8),
        };
        if (!planar && channels == Channels)
        {
            encoding.Decode(Plane(0, samples.Length * encoding.Bytes), samples);
            return;
        }

        using var plane = new Pooled<float>(Length);
        using var packed = new Pooled<float>(planar ? 0 : Length * Channels);
        encoding.Decode(Plane(0, packed.Span.Length * encoding.Bytes), packed.Span);
        for (int channel = 0; channel < channels; channel++)
        {
            if (planar)
            {
                encoding.Decode(Plane(channel % Channels, Length * encoding.Bytes), plane.Span);
            }
            else
            {
                Interleaving.Extract(packed.Span, channel % Channels, Channels, plane.Span);
            }

            Interleaving.Insert(plane.Span, channel, channels, samples);
        }
    }

    public void Dispose()
    {
        avcodec_free_context(ref _codec);
        av_packet_free(ref _packet);
        av_frame_free(ref _frame);
    }

    private ReadOnlySpan<byte> Plane(int index, int bytes) => new(_frame->Planes[index], bytes);
}
