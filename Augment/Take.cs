namespace Afp.Augment;

/// <summary>A value that a step drew: a number, or the name of a sound.</summary>
internal sealed record Drawn(string Step, string Name, object Value);

/// <summary>One channel on its way through a chain, with everything that was drawn for it.</summary>
internal sealed class Take(float[] samples, int sampleRate, SoundLibrary sounds, Random random)
{
    private readonly List<Drawn> _log = [];

    public float[] Samples { get; set; } = samples;

    public int SampleRate => sampleRate;

    public SoundLibrary Sounds => sounds;

    public Random Random => random;

    /// <summary>Time t of the output is time t × Tempo of the input.</summary>
    public double Tempo { get; set; } = 1;

    public double PitchFactor { get; set; } = 1;

    public IReadOnlyList<Drawn> Log => _log;

    public double Draw(string step, string name, Interval range) => Note(step, name, range.Draw(random));

    public T Note<T>(string step, string name, T value)
        where T : notnull
    {
        _log.Add(new Drawn(step, name, value));
        return value;
    }
}
