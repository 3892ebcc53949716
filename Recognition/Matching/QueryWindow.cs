using Afp.Fingerprint;

namespace Afp.Recognition.Matching;

/// <summary>
/// Up to twelve seconds of a query. It can be seen on two grids: 0 is the references' bins, and 1 is half a bin
/// higher, for changes of pitch that fall between them.
/// </summary>
/// <param name="frames">Its length.</param>
/// <param name="settings">The catalogue's.</param>
/// <param name="transform">Gives its CQT on a grid.</param>
internal sealed class QueryWindow(int frames, FingerprintSettings settings, Func<int, Spectrogram> transform) : IDisposable
{
    public const int MostFrames = 768;

    private readonly QueryView?[] _views = new QueryView?[2];

    public int Frames => frames;

    public int CentreFrame => frames / 2;

    public static QueryWindow Of(ReadOnlyMemory<float> samples, FingerprintSettings settings)
    {
        int frames = Cqt.For(settings.Cqt).FrameCount(samples.Length);
        return new QueryWindow(frames, settings, grid => Cqt.For(settings.Cqt, binOffset: grid / 2.0).Transform(samples.Span));
    }

    public QueryView View(int grid) => _views[grid] ??= new QueryView(transform(grid), settings);

    public void Dispose()
    {
        _views[0]?.Dispose();
        _views[1]?.Dispose();
    }
}
