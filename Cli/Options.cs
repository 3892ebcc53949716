using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Afp.Audio;

namespace Afp.Cli;

/// <summary>The options and arguments that several commands share.</summary>
internal static class Options
{
    public static Option<string?> Catalog { get; } = new("--catalog")
    {
        Description = "A catalogue file, or redis://[user:password@]host:port[/db][?name=NAME]. Default: AFP_CATALOG, or a file in your data folder.",
        HelpName = "WHERE",
    };

    public static Option<double?> Threads { get; } = Whole("--threads", "How many files to work on at once. Default: all cores.", 1, 1024);

    public static Task<Catalog> OpenCatalogAsync(this ParseResult given, CancellationToken cancellation) => Afp.Catalog.OpenAsync(given.GetValue(Catalog), cancellation);

    public static int ThreadCount(this ParseResult given) => (int?)given.GetValue(Threads) ?? Environment.ProcessorCount;

    public static Option<double?> Number(string name, string description, double least, double most) =>
        new(name) { Description = description, HelpName = "N", CustomParser = result => Parse(result, result.Tokens[^1].Value, name, least, most, whole: false) };

    public static Option<double?> Whole(string name, string description, long least, long most) =>
        new(name) { Description = description, HelpName = "N", CustomParser = result => Parse(result, result.Tokens[^1].Value, name, least, most, whole: true) };

    /// <summary>Takes a list with commas, or the option several times.</summary>
    public static Option<double[]> Numbers(string name, string description, double least, double most) => new(name)
    {
        Description = description,
        HelpName = "N,…",
        CustomParser = result => [.. result.Tokens.SelectMany(token => token.Value.Split(',')).Select(text => Parse(result, text, name, least, most, whole: false))],
    };

    public static Option<string?> Choice(string name, string description, IEnumerable<string> choices)
    {
        string[] allowed = [.. choices];
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', allowed),
            CustomParser = result => allowed.Contains(result.Tokens[^1].Value) ? result.Tokens[^1].Value : Refuse<string>(result, $"{name} has no '{result.Tokens[^1].Value}'; choose {string.Join(", ", allowed)}"),
        };
    }

    public static Option<string?> Text(string name, string helpName, string description) => new(name) { Description = description, HelpName = helpName };

    public static Argument<string> Path(string name, string description) => new(name) { Description = description, Validators = { RefuseOptions } };

    public static Argument<string[]> Paths(string name, string description) => new(name) { Description = description, Arity = ArgumentArity.OneOrMore, Validators = { RefuseOptions } };

    public static Command With(this Command command, IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            command.Options.Add(option);
        }

        return command;
    }

    // The parser takes an unknown option for an argument. A file may have such a name, but only one that exists or looks like one.
    private static void RefuseOptions(ArgumentResult result)
    {
        foreach (Token token in result.Tokens)
        {
            if (token.Value.StartsWith('-') && token.Value != AudioFiles.StandardInput && !System.IO.Path.Exists(token.Value) && !System.IO.Path.HasExtension(token.Value))
            {
                result.AddError($"unknown option '{token.Value}'");
            }
        }
    }

    private static double Parse(ArgumentResult result, string text, string name, double least, double most, bool whole) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= least && value <= most && (!whole || double.IsInteger(value))
            ? value
            : Refuse<double>(result, $"{name} must be a {(whole ? "whole " : "")}number from {least} to {most}, not '{text}'");

    private static T? Refuse<T>(ArgumentResult result, string cause)
    {
        result.AddError(cause);
        return default;
    }
}
