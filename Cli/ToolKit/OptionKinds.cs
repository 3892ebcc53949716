using System.CommandLine.Parsing;

namespace Afp.ToolKit;

/// <summary>Makes options and arguments that check their values, and say in one line what is wrong with one.</summary>
internal static class OptionKinds
{
    public static Option<double?> Number(string name, string description, double least, double most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result => new Limits(name, least, most, IsWhole: false).Parse(result, result.Tokens[^1].Value),
    };

    public static Option<int?> Whole(string name, string description, int least, int most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result => (int)new Limits(name, least, most, IsWhole: true).Parse(result, result.Tokens[^1].Value),
    };

    /// <summary>Takes a list with commas, or the option several times.</summary>
    public static Option<double[]> Numbers(string name, string description, double least, double most) => new(name)
    {
        Description = description,
        HelpName = "N,…",
        CustomParser = result =>
        {
            var limits = new Limits(name, least, most, IsWhole: false);
            return [.. result.Tokens.SelectMany(token => token.Value.Split(',')).Select(text => limits.Parse(result, text))];
        },
    };

    /// <summary>Takes seconds, or [h:]m:s.</summary>
    public static Option<TimeSpan?> Time(string name, string description) => new(name)
    {
        Description = description,
        HelpName = "TIME",
        CustomParser = result =>
        {
            string text = result.Tokens[^1].Value;
            TimeSpan? time = Times.Parse(text);
            if (time is null)
            {
                result.AddError(Times.Complaint(name, text));
            }

            return time;
        },
    };

    public static Option<string?> Choice(string name, string description, IEnumerable<string> choices)
    {
        string[] allowed = [.. choices];
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', allowed),
            CustomParser = result => Chosen(result, name, result.Tokens[^1].Value, allowed),
        };
    }

    /// <summary>Takes a list with commas, or the option several times.</summary>
    public static Option<string[]> Choices(string name, string description, string[] allowed) => new(name)
    {
        Description = description,
        HelpName = string.Join('|', allowed),
        CustomParser = result => [.. result.Tokens.SelectMany(token => token.Value.Split(',')).Select(value => Chosen(result, name, value, allowed))],
    };

    public static Option<string?> Text(string name, string helpName, string description) => new(name) { Description = description, HelpName = helpName };

    public static Option<bool> Flag(string name, string description) => new(name) { Description = description };

    public static Argument<string> Path(string name, string description) => new(name) { Description = description, Validators = { RefuseOptions } };

    public static Argument<string[]> Paths(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.OneOrMore, Validators = { RefuseOptions } };

    public static Argument<string[]> OptionalPaths(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrMore, Validators = { RefuseOptions } };

    public static Command With(this Command command, params Symbol[] inputs)
    {
        inputs.OfType<Argument>().ToList().ForEach(command.Add);
        inputs.OfType<Option>().ToList().ForEach(command.Add);
        return command;
    }

    public static Command Running(this Command command, Func<ParseResult, CancellationToken, Task> run)
    {
        command.SetAction(run);
        return command;
    }

    private static string Chosen(ArgumentResult result, string name, string value, string[] allowed)
    {
        string? chosen = Array.Find(allowed, choice => choice.Equals(value, StringComparison.OrdinalIgnoreCase));
        if (chosen is null)
        {
            result.AddError($"{name} has no '{value}'; choose {string.Join(", ", allowed)}");
        }

        return chosen ?? value;
    }

    // The parser takes an unknown option for an argument. A file may have such a name, but only one that exists or looks like one.
    private static void RefuseOptions(ArgumentResult result)
    {
        foreach (Token token in result.Tokens)
        {
            bool looksLikeOption = token.Value is ['-', _, ..];
            if (looksLikeOption && !System.IO.Path.Exists(token.Value) && !System.IO.Path.HasExtension(token.Value))
            {
                result.AddError($"unknown option '{token.Value}'");
            }
        }
    }

    private sealed record Limits(string Name, double Least, double Most, bool IsWhole)
    {
        public double Parse(ArgumentResult result, string text)
        {
            bool isNumber = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
            if (isNumber && value >= Least && value <= Most && (!IsWhole || double.IsInteger(value)))
            {
                return value;
            }

            string kind = IsWhole ? "a whole number" : "a number";
            result.AddError($"{Name} must be {kind} from {Least} to {Most}, not '{text}'");
            return default;
        }
    }
}
