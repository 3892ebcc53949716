using Afp.Augment;

namespace Afp.Tests.Shared.Fuzzing;

/// <summary>Gives a parser one mangled input. It throws what the parser throws, or <see cref="WrongAnswerException"/>.</summary>
internal delegate Task FuzzRound(Random random);

internal sealed class WrongAnswerException(string message) : Exception(message);

/// <summary>Feeds afp's own parsers mangled input. Each must answer, or refuse in one clear line. The tests run the first rounds of each.</summary>
internal static class Fuzzer
{
    public static async Task<FuzzRound> PrepareAsync(string parser, Scratch scratch) => parser switch
    {
        "wav" => FileFuzzing.Wav,
        "list" => new ListFuzzing(scratch).Feed,
        "text" => new TextFuzzing(scratch).Feed,
        "chain" => FileFuzzing.Chain,
        "manifest" => (await CatalogFuzzing.CreateAsync()).ManifestAsync,
        "pages" => (await CatalogFuzzing.CreateAsync()).PagesAsync,
        "peaks" => (await CatalogFuzzing.CreateAsync()).PeaksAsync,
        "export" => (await CatalogFuzzing.CreateAsync()).ExportAsync,
        _ => throw new ArgumentException($"Unknown parser '{parser}'.", nameof(parser)),
    };

    /// <summary>Whether the input was refused. A fault of the parser is thrown.</summary>
    public static async Task<bool> IsRefusedAsync(FuzzRound feed, int round)
    {
        try
        {
            await feed(Seeds.Random(round, "fuzz"));
            return false;
        }
        catch (Exception failure) when (IsClear(failure))
        {
            return true;
        }
    }

    public static bool IsClear(Exception failure) => failure is AudioException or CatalogException or InvalidDataException && !failure.Message.Contains('\n');
}
