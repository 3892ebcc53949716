namespace Afp.Benchmarks.Support;

/// <summary>The unit of speed, which lets figures from different machines be compared.</summary>
internal static class SpeedUnit
{
    /// <summary>An hour of WAV, and the unit: the CPU time that Chromaprint's fpcalc takes for it.</summary>
    public static async Task<(string Hour, double UnitSeconds)> MeasureUnitAsync(this Scratch scratch, string music)
    {
        string hour = scratch.Wav("hour.wav", Scratch.Endless(music), 3600);
        double unit = (await Child.BestOfAsync(3, () => Child.RunAsync("fpcalc", "-length", "0", "-raw", hour))).CpuSeconds;
        Targets.Show("one unit (fpcalc on an hour), s", unit);
        return (hour, unit);
    }
}
