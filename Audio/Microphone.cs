using SoundFlow.Abstracts.Devices;
using SoundFlow.Backends.MiniAudio;
using SoundFlow.Backends.MiniAudio.Enums;
using SoundFlow.Enums;
using SoundFlow.Structs;

namespace Afp.Audio;

/// <summary>The system's default input, through miniaudio. It records from when it is opened, however slowly it is read.</summary>
internal sealed class Microphone : BlockSource, IDisposable
{
    public const string Name = "microphone";

    // Both are taken, since some interfaces have the microphone on the right alone.
    private const int RecordedChannels = 2;

    private static readonly TimeSpan LongestStall = TimeSpan.FromSeconds(5);

    private readonly BlockingCollection<float[]> _blocks = [];
    private readonly CancellationToken _cancellation;
    private readonly MiniAudioEngine? _engine;
    private readonly AudioCaptureDevice? _device;

    public Microphone(int sampleRate, CancellationToken cancellation)
    {
        SampleRate = sampleRate;
        _cancellation = cancellation;
        try
        {
            QuietenAlsa();
            _engine = new MiniAudioEngine();
            _device = _engine.InitializeCaptureDevice(null, new AudioFormat { Format = SampleFormat.F32, Channels = RecordedChannels, SampleRate = sampleRate });

            // With no sound system at all, miniaudio falls back to one that records silence.
            if (_engine.ActiveBackend == MiniAudioBackend.Null)
            {
                throw new InvalidOperationException();
            }

            _device.OnAudioProcessed += (samples, _) => _blocks.Add(samples.ToArray(), CancellationToken.None);
            _device.Start();
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            Dispose();
            bool lacksLibrary = failure.GetBaseException() is DllNotFoundException or BadImageFormatException;
            string cause = lacksLibrary ? "the recording library (miniaudio) does not load on this system" : "there is none, or it may not be used";
            throw new AudioException(Name, cause, failure);
        }
    }

    public override int SampleRate { get; }

    public override int Channels => RecordedChannels;

    /// <summary>How much has been recorded and not yet read.</summary>
    public TimeSpan Waiting => TimeSpan.FromSeconds((double)_blocks.Sum(block => block.Length) / Channels / SampleRate);

    public void Dispose()
    {
        _device?.Dispose();
        _engine?.Dispose();
        _blocks.Dispose();
    }

    protected override ReadOnlyMemory<float> NextBlock()
    {
        bool hasCome = _blocks.TryTake(out float[]? block, (int)LongestStall.TotalMilliseconds, _cancellation);
        return hasCome ? block : throw new AudioException(Name, "it has stopped giving sound");
    }

    // ALSA prints a screenful on standard error for each card that it does not find.
    private static unsafe void QuietenAlsa()
    {
        if (!OperatingSystem.IsLinux() || !NativeLibrary.TryLoad("libasound.so.2", out nint alsa))
        {
            return;
        }

        if (NativeLibrary.TryGetExport(alsa, "snd_lib_error_set_handler", out nint setHandler))
        {
            _ = ((delegate* unmanaged<delegate* unmanaged<void>, int>)setHandler)(&SayNothing);
        }
    }

    [UnmanagedCallersOnly]
    private static void SayNothing()
    {
    }
}
