namespace Afp.Audio.Parts;

/// <summary>Keeps the frames between two times, to the sample. Parts ask it how far off the start still is, and skip what they can of that.</summary>
internal sealed class FrameCut(TimeSpan start, TimeSpan? end)
{
    private double _passedSeconds;

    public double SecondsToStart => start.TotalSeconds - _passedSeconds;

    public IEnumerable<SoundFrame> Apply(IEnumerable<SoundFrame> frames)
    {
        bool hasBegun = false;
        foreach (SoundFrame frame in frames)
        {
            long from = IndexIn(frame, start);
            long to = end is null ? frame.Length : IndexIn(frame, end.Value);
            _passedSeconds += frame.Seconds;
            foreach (SoundFrame kept in from < to ? frame.Slice(from, to) : [])
            {
                hasBegun = true;
                yield return kept;
            }

            if (to < frame.Length)
            {
                yield break;
            }
        }

        if (!hasBegun && _passedSeconds > 0)
        {
            throw new InvalidDataException($"the audio ends at {_passedSeconds:0.0#} s, and the part starts at {start.TotalSeconds:0.0#} s");
        }
    }

    private long IndexIn(SoundFrame frame, TimeSpan time) => (long)Math.Clamp(Math.Round((time.TotalSeconds - _passedSeconds) * frame.SampleRate), 0, frame.Length);
}
