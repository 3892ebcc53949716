namespace Afp.Augment.Steps;

/// <summary>Plays faster or slower, as a turntable does: tempo and pitch move together.</summary>
internal sealed record SpeedChange(Interval Factor) : IDegradation
{
    private const int Resolution = 1000;

    public static double Nearest(double factor) => Math.Round(factor * Resolution) / Resolution;

    public static float[] Resample(float[] samples, double factor) => Resampler.Convert(samples, (int)Math.Round(factor * Resolution), Resolution);

    public void Apply(Take take)
    {
        double factor = take.Note("speed", "factor", Nearest(Factor.Draw(take.Random)));
        take.Samples = Resample(take.Samples, factor);
        take.Tempo *= factor;
        take.PitchFactor *= factor;
    }
}

/// <summary>Plays faster or slower at the same pitch.</summary>
internal sealed record TempoChange(Interval Factor) : IDegradation
{
    public void Apply(Take take)
    {
        double factor = take.Draw("tempo", "factor", Factor);
        take.Samples = TimeStretch.ToLength(take.Samples, (int)Math.Ceiling(take.Samples.Length / factor), take.SampleRate);
        take.Tempo *= factor;
    }
}

/// <summary>Transposes at the same tempo.</summary>
internal sealed record PitchChange(Interval Semitones) : IDegradation
{
    public void Apply(Take take)
    {
        double factor = SpeedChange.Nearest(Math.Pow(2, Semitones.Draw(take.Random) / 12));
        take.Note("pitch", "semitones", 12 * Math.Log2(factor));
        take.Samples = TimeStretch.ToLength(SpeedChange.Resample(take.Samples, factor), take.Samples.Length, take.SampleRate);
        take.PitchFactor *= factor;
    }
}
