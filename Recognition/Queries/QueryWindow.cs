using Afp.Denoiser;

namespace Afp.Recognition.Queries;

/// <summary>
/// A stretch of a query that is searched at once. It can be seen on two grids: 0 is the references' bins, and 1 is half a bin
/// higher, for changes of pitch that fall between them.
/// </summary>
/// <param name="frames">Its length.</param>
/// <param name="settings">The catalogue's.</param>
/// <param name="transform">Gives its CQT on a grid.</param>
internal sealed class QueryWindow(int frames, FingerprintSettings settings, Func<int, Spectrogram> transform) : IDisposable
{
    /// <summary>Twelve seconds. Only the cascade can search a longer one.</summary>
    public const int MostFrames = 768;

    private readonly QueryView?[] _views = new QueryView?[2];

    public int Frames => frames;

    public int CentreFrame => frames / 2;

    /// <summary>Its sound; empty for a window that was drawn from peaks.</summary>
    public ReadOnlyMemory<float> Samples { get; private init; }

    public bool IsSilent => !Samples.IsEmpty && !Samples.Span.ContainsAnyExcept(0f);

    public FingerprintSettings Settings => settings;

    private Func<Spectrogram?>? KnownEvidence { get; init; }

    /// <param name="samples">Its sound.</param>
    /// <param name="settings">The catalogue's.</param>
    /// <param name="knownEvidence">Gives the detector's evidence on grid 0, if that can be had without running it.</param>
    public static QueryWindow Of(ReadOnlyMemory<float> samples, FingerprintSettings settings, Func<Spectrogram?>? knownEvidence = null)
    {
        int frames = Cqt.For(settings.Cqt).FrameCount(samples.Length);
        return new QueryWindow(frames, settings, grid => Cqt.For(settings.Cqt, binOffset: grid / 2.0).Transform(samples.Span))
        {
            Samples = samples,
            KnownEvidence = knownEvidence,
        };
    }

    public QueryView View(int grid) => _views[grid] ??= new QueryView(transform(grid), new Waveform(Samples, BinOffset: grid / 2.0), settings);

    public void Denoise(int grid, UNetDenoiser detector)
    {
        using Spectrogram? known = grid == 0 ? KnownEvidence?.Invoke() : null;
        if (known is not null)
        {
            View(grid).Learn(known, detector);
            return;
        }

        View(grid).Denoise(detector);
    }

    /// <inheritdoc cref="QueryView.KeepOnlyMaps"/>
    public void KeepOnlyMaps()
    {
        _views[0]?.KeepOnlyMaps();
        _views[1]?.KeepOnlyMaps();
    }

    public void Dispose()
    {
        _views[0]?.Dispose();
        _views[1]?.Dispose();
    }
}
