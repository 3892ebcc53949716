using Afp.Fingerprint;

namespace Afp.Recognition.Matching;

/// <summary>Up to twelve seconds of a query, seen on the references' bins and, when needed, half a bin higher.</summary>
internal sealed class QueryWindow(int frames, FingerprintSettings settings, Func<int, Spectrogram> transform) : IDisposable
{
    public const int MostFrames = 768;

    private readonly QueryView?[] _views = new QueryView?[2];

    public int Frames => frames;

    public static QueryWindow Of(ReadOnlyMemory<float> samples, FingerprintSettings settings) =>
        new(Cqt.For(settings.Cqt).FrameCount(samples.Length), settings, grid => Cqt.For(settings.Cqt, grid / 2.0).Transform(samples.Span));

    public QueryView View(int grid) => _views[grid] ??= new QueryView(transform(grid), settings);

    public void Dispose()
    {
        _views[0]?.Dispose();
        _views[1]?.Dispose();
    }
}
