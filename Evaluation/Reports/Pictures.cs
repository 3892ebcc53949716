using Afp.Common;

namespace Afp.Evaluation.Reports;

/// <summary>Whether plots can be drawn on this system.</summary>
internal static class Pictures
{
    /// <summary>One line that says what is missing; null if nothing is.</summary>
    public static string? Problem { get; } =
        NativeLibraries.Problem("libSkiaSharp", typeof(SkiaSharp.SKBitmap).Assembly) ?? NativeLibraries.Problem("libHarfBuzzSharp", typeof(HarfBuzzSharp.Blob).Assembly);
}
