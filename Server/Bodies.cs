using System.Text.Json.Serialization;
using Afp.Dsp;
using Afp.Recognition;

namespace Afp.Server;

/// <summary>A track. The duration is in seconds.</summary>
internal sealed record TrackBody(string Id, string Path, string Title, string? Artist, double Duration)
{
    public static TrackBody Of(Track track) => new(track.Id, track.Path, track.Title, track.Artist, Math.Round(track.Duration.TotalSeconds, 2));
}

/// <summary>One page of the tracks, in the order of their paths.</summary>
internal sealed record TrackPage(IReadOnlyList<TrackBody> Tracks, int Total, int Offset, int Limit);

/// <summary>A match. The offset is in seconds, the tempo a factor, and the pitch in semitones.</summary>
internal sealed record MatchBody(string Id, string Path, string Title, string? Artist, double Offset, double Confidence, double Tempo, double Pitch)
{
    public static MatchBody Of(Match match) => new(match.Track.Id, match.Track.Path, match.Track.Title, match.Track.Artist, match.Offset.TotalSeconds, match.Confidence, match.Tempo, match.Pitch);
}

/// <summary>The matches for a recording, best first.</summary>
internal sealed record IdentifyBody(string Query, IReadOnlyList<MatchBody> Matches, string? Error)
{
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public SpectrogramBody? Spectrogram { get; init; }
}

/// <summary>A CQT as one byte a cell, frame by frame, where 255 is the loudest and 0 is 60 dB lower; and the matched track's peaks as [frame, bin].</summary>
internal sealed record SpectrogramBody(int Frames, int Bins, double Seconds, byte[] Levels, IReadOnlyList<double[]> Heard, IReadOnlyList<double[]> Masked)
{
    private const double RangeDb = 60;

    public static SpectrogramBody Of(Explanation why)
    {
        double top = Level.Peak(why.Magnitude.Values) + 1e-12;
        byte[] levels = [.. why.Magnitude.Values.ToArray().Select(value => (byte)Math.Clamp(255 * (1 + (Level.ToDb(value / top) / RangeDb)), 0, 255))];
        double[][] Cells(bool seen) => [.. why.Peaks.Where(peak => peak.IsSeen == seen).Select(peak => new[] { peak.Frame, peak.Bin })];
        return new(why.Magnitude.Frames, why.Magnitude.Bins, why.Magnitude.Frames / why.Cqt.FramesPerSecond(), levels, Cells(true), Cells(false));
    }
}
