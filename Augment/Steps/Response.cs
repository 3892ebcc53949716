namespace Afp.Augment.Steps;

/// <summary>Plays the sound through a room, loudspeaker or microphone, keeping its level and the time of the direct sound.</summary>
internal sealed record Response(SoundKind Kind) : IDegradation
{
    private const int LongestSeconds = 20;

    public void Apply(Take take)
    {
        Sound sound = take.Sounds[Kind].Draw(take.Random, take.SampleRate);
        take.Note(Kind.ToString().ToLowerInvariant(), "sound", sound.Name);
        ReadOnlySpan<float> response = sound.Samples.AsSpan(0, Math.Min(sound.Samples.Length, LongestSeconds * take.SampleRate));
        float half = Level.Peak(response) / 2, before = Level.Rms(take.Samples);
        int arrival = 0;
        while (Math.Abs(response[arrival]) < half)
        {
            arrival++;
        }

        take.Samples = Convolution.Of(take.Samples, response, arrival, take.Samples.Length);
        Level.SetRms(take.Samples, before);
    }
}
