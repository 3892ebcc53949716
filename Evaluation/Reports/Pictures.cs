using Afp.Recognition.Output;

namespace Afp.Evaluation.Reports;

/// <summary>Whether plots can be drawn on this system.</summary>
internal static class Pictures
{
    /// <summary>One line that says what is missing; null if nothing is.</summary>
    public static string? Problem { get; } = Try("libSkiaSharp", typeof(SkiaSharp.SKBitmap)) ?? Try("libHarfBuzzSharp", typeof(HarfBuzzSharp.Blob));

    /// <summary>On a system that cannot draw, the page says so and goes on.</summary>
    public static void Figure(this HtmlPage page, Func<byte[]> drawPng, string caption, bool wide = false)
    {
        if (Problem is not null)
        {
            page.Paragraph($"{caption} This is not drawn: {Problem}.");
            return;
        }

        page.Picture(drawPng(), caption, wide);
    }

    // Its wrapper's own failure would come from a finaliser.
    private static string? Try(string library, Type wrapper) =>
        NativeLibrary.TryLoad(library, wrapper.Assembly, null, out _) ? null : $"the native library {library} is missing, or does not load on this system";
}
