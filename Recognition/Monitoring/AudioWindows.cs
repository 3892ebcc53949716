using Afp.Recognition.Queries;

namespace Afp.Recognition.Monitoring;

/// <summary>Cuts a mono stream of any length into overlapping windows. The last one ends with the stream.</summary>
internal sealed class AudioWindows
{
    private const int StepFrames = 32;
    private const int PreviewEveryFrames = 64;
    private const int PreviewFrames = 192;

    private readonly IAudioSource _audio;
    private readonly FingerprintSettings _settings;
    private readonly float[] _recent;
    private readonly float[] _step;
    private ReadOnlyMemory<float> _alreadyRead;
    private long _samples;
    private PlacedWindow? _lastWhole;
    private bool _ended;

    public AudioWindows(IAudioSource audio, FingerprintSettings settings, ReadOnlySpan<float> alreadyRead = default)
    {
        (_audio, _settings, _alreadyRead) = (audio, settings, alreadyRead.ToArray());
        _recent = new float[PlacedWindow.UsualFrames * Hop];
        _step = new float[StepFrames * Hop];
    }

    private int Hop => _settings.Cqt.HopSamples;

    /// <summary>Waits for the input. Null at its end.</summary>
    public PlacedWindow? Next(bool previews)
    {
        while (!_ended)
        {
            ReadStep();
            long frames = _samples / Hop;
            if (!_ended && frames >= PlacedWindow.UsualFrames && (frames - PlacedWindow.UsualFrames) % PlacedWindow.HopFrames == 0)
            {
                return Latest(PlacedWindow.UsualFrames, isPreview: false);
            }

            if (!_ended && previews && frames % PreviewEveryFrames == 0)
            {
                return Latest(PreviewFrames, isPreview: true);
            }
        }

        return RestAfter(_lastWhole);
    }

    /// <summary>A window over what has been read beyond an earlier one, if there is any.</summary>
    public PlacedWindow? RestAfter(PlacedWindow? earlier)
    {
        long coveredSamples = earlier is null ? 0 : (earlier.Start * Hop) + earlier.Window.Samples.Length;
        return coveredSamples < _samples ? Latest(PlacedWindow.UsualFrames, isPreview: false) : null;
    }

    private void ReadStep()
    {
        int count = Math.Min(_alreadyRead.Length, _step.Length);
        _alreadyRead.Span[..count].CopyTo(_step);
        _alreadyRead = _alreadyRead[count..];
        count += _audio.Fill(_step.AsSpan(count));
        lock (_recent)
        {
            _step.AsSpan(0, count).CopyTo(_recent.AsSpan((int)(_samples % _recent.Length)));
            _samples += count;
        }

        _ended = count < _step.Length;
    }

    // Locked, because an interrupted monitor takes the rest while a read may still be waiting.
    private PlacedWindow Latest(int frames, bool isPreview)
    {
        lock (_recent)
        {
            long start = Math.Max(0, ((_samples + Hop - 1) / Hop) - frames);
            float[] samples = new float[_samples - (start * Hop)];
            int from = (int)(start * Hop % _recent.Length), first = Math.Min(samples.Length, _recent.Length - from);
            _recent.AsSpan(from, first).CopyTo(samples);
            _recent.AsSpan(0, samples.Length - first).CopyTo(samples.AsSpan(first));
            var window = new PlacedWindow(start, QueryWindow.Of(samples, _settings), isPreview);
            _lastWhole = isPreview ? _lastWhole : window;
            return window;
        }
    }
}
