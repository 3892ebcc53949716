using System.Text.Json;

namespace Afp.Fingerprint;

/// <summary>Settings as catalogues and models store them. Written by hand, since the serializer would double the start-up time.</summary>
internal static class SettingsJson
{
    public static string Write(FingerprintSettings settings) => FormattableString.Invariant(
        $$"""{"cqt":{{Write(settings.Cqt)}},"peakRadiusFrames":{{settings.PeakRadiusFrames}},"peakRadiusBins":{{settings.PeakRadiusBins}},"peaksPerSecond":{{settings.PeaksPerSecond}},"quadsPerSecond":{{settings.QuadsPerSecond}}}""");

    public static string Write(CqtSettings cqt) => FormattableString.Invariant(
        $$"""{"sampleRate":{{cqt.SampleRate}},"hopSamples":{{cqt.HopSamples}},"bins":{{cqt.Bins}},"binsPerOctave":{{cqt.BinsPerOctave}},"lowestHz":{{cqt.LowestHz}},"windowCycles":{{cqt.WindowCycles}},"longestWindowSeconds":{{cqt.LongestWindowSeconds}}}""");

    /// <summary>Null if the text is damaged or the values are impossible.</summary>
    public static FingerprintSettings? ReadFingerprint(string json) => Parse(json, root => new FingerprintSettings
    {
        Cqt = CqtFrom(root.GetProperty("cqt")),
        PeakRadiusFrames = root.GetProperty("peakRadiusFrames").GetInt32(),
        PeakRadiusBins = root.GetProperty("peakRadiusBins").GetInt32(),
        PeaksPerSecond = root.GetProperty("peaksPerSecond").GetInt32(),
        QuadsPerSecond = root.GetProperty("quadsPerSecond").GetInt32(),
    }) is { } settings && settings.IsValid() ? settings : null;

    /// <inheritdoc cref="ReadFingerprint"/>
    public static CqtSettings? ReadCqt(string json) => Parse(json, CqtFrom) is { } cqt && cqt.IsValid() ? cqt : null;

    private static CqtSettings CqtFrom(JsonElement cqt) => new()
    {
        SampleRate = cqt.GetProperty("sampleRate").GetInt32(),
        HopSamples = cqt.GetProperty("hopSamples").GetInt32(),
        Bins = cqt.GetProperty("bins").GetInt32(),
        BinsPerOctave = cqt.GetProperty("binsPerOctave").GetInt32(),
        LowestHz = cqt.GetProperty("lowestHz").GetDouble(),
        WindowCycles = cqt.GetProperty("windowCycles").GetDouble(),
        LongestWindowSeconds = cqt.GetProperty("longestWindowSeconds").GetDouble(),
    };

    private static T? Parse<T>(string json, Func<JsonElement, T> read)
        where T : class
    {
        try
        {
            using JsonDocument document = JsonDocument.Parse(json);
            return read(document.RootElement);
        }
        catch (Exception failure) when (failure is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException)
        {
            return null;
        }
    }
}
