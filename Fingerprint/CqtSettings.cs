namespace Afp.Fingerprint;

/// <summary>The shape of the constant-Q transform. Catalogues and models record it.</summary>
internal sealed record CqtSettings
{
    public const int MostBins = 240;

    public int SampleRate { get; init; } = 16000;

    public int HopSamples { get; init; } = 256;

    public int Bins { get; init; } = 144;

    public int BinsPerOctave { get; init; } = 24;

    public double LowestHz { get; init; } = 110;

    /// <summary>The length of a bin's Hann window, in periods of its frequency.</summary>
    public double WindowCycles { get; init; } = 80;

    public double LongestWindowSeconds { get; init; } = 0.256;

    public double FramesPerSecond() => (double)SampleRate / HopSamples;

    public double FrequencyHz(double bin) => LowestHz * Math.Pow(2, bin / BinsPerOctave);

    public double WindowSamples(double bin) => SampleRate * Math.Min(WindowCycles / FrequencyHz(bin), LongestWindowSeconds);

    public bool IsValid() =>
        SampleRate is >= 4000 and <= 48000 && HopSamples is 64 or 128 or 256 or 512 && Bins is >= 48 and <= MostBins && Bins % 16 == 0
        && BinsPerOctave is >= 12 and <= 48 && LowestHz >= 20 && FrequencyHz(Bins) < SampleRate / 2.0 && WindowCycles is >= 8 and <= 400
        && LongestWindowSeconds > 0.01 && LongestWindowSeconds * SampleRate <= 64 * HopSamples;
}
