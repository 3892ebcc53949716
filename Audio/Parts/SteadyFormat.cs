namespace Afp.Audio.Parts;

/// <summary>Frames as one source. Those of another sample rate or with other channels are converted to the format of the first.</summary>
internal sealed class SteadyFormat : IAudioSource
{
    private readonly IEnumerator<SoundFrame> _frames;
    private IAudioSource _converted;
    private bool _hasFrame = true;

    /// <summary>The enumerator stands at the first frame.</summary>
    public SteadyFormat(IEnumerator<SoundFrame> frames)
    {
        _frames = frames;
        SampleRate = frames.Current.SampleRate;
        Channels = frames.Current.Channels;
        _converted = BeginRun();
    }

    public int SampleRate { get; }

    public int Channels { get; }

    /// <summary>Whether the samples that were read last stand for a gap.</summary>
    public bool IsInGap { get; private set; }

    public int Read(Span<float> samples)
    {
        int count = _converted.Read(samples);
        while (count == 0 && _hasFrame)
        {
            _converted = BeginRun();
            count = _converted.Read(samples);
        }

        return count;
    }

    private IAudioSource BeginRun()
    {
        IsInGap = _frames.Current.IsGap;
        var run = new Run(this, _frames.Current);

        // Whatever the two layouts are, no channel's sound is lost this way.
        return run.Channels == Channels ? run.ToRate(SampleRate) : new Spread(run.ToMono(SampleRate), Channels);
    }

    /// <summary>The frames up to the next that is of another kind.</summary>
    private sealed class Run(SteadyFormat owner, SoundFrame first) : BlockSource
    {
        private bool _hasBegun;

        public override int SampleRate => first.SampleRate;

        public override int Channels => first.Channels;

        protected override ReadOnlyMemory<float> NextBlock()
        {
            if (!_hasBegun)
            {
                _hasBegun = true;
                return first.Samples;
            }

            owner._hasFrame = owner._frames.MoveNext();
            SoundFrame frame = owner._hasFrame ? owner._frames.Current : default;
            bool isAlike = frame.SampleRate == SampleRate && frame.Channels == Channels && frame.IsGap == first.IsGap;
            return isAlike ? frame.Samples : default;
        }
    }

    /// <summary>One channel in each of several.</summary>
    private sealed class Spread(IAudioSource mono, int channels) : IAudioSource
    {
        public int SampleRate => mono.SampleRate;

        public int Channels => channels;

        public int Read(Span<float> samples)
        {
            int frames = mono.Read(samples[..(samples.Length / channels)]);
            for (int frame = frames - 1; frame >= 0; frame--)
            {
                samples.Slice(frame * channels, channels).Fill(samples[frame]);
            }

            return frames * channels;
        }
    }
}
