using Afp.Storage.Segments;

namespace Afp.Storage;

/// <summary>The index at one moment. <c>Stored</c> is the manifest as the store holds it; null before the first commit.</summary>
internal sealed record Snapshot(byte[]? Stored, Manifest Manifest, IReadOnlyList<SegmentView> Segments)
{
    public double Hours { get; } = Manifest.Frames / Manifest.Settings.Cqt.FramesPerSecond() / 3600;
}
