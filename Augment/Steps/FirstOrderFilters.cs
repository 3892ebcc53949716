namespace Afp.Augment.Steps;

/// <summary>Falls 6 dB an octave below the cut-off.</summary>
internal sealed record HighPass(Interval CutoffHz) : IDegradation
{
    public void Apply(Take take)
    {
        if (take.Draw("high-pass", "cutoffHz", CutoffHz) is > 0 and double cutoffHz)
        {
            FirstOrderFilter.HighPass(cutoffHz, take.SampleRate).Filter(take.Samples);
        }
    }
}

/// <summary>Falls 6 dB an octave above the cut-off. A cut-off beyond the Nyquist frequency changes nothing.</summary>
internal sealed record LowPass(Interval CutoffHz) : IDegradation
{
    public void Apply(Take take)
    {
        double cutoffHz = take.Draw("low-pass", "cutoffHz", CutoffHz);
        if (cutoffHz < take.SampleRate / 2.0)
        {
            FirstOrderFilter.LowPass(cutoffHz, take.SampleRate).Filter(take.Samples);
        }
    }
}
