namespace Afp.ToolKit;

/// <summary>A command's name, and how to build it.</summary>
internal sealed record CommandEntry(string Name, Func<Command> Create);

/// <summary>A program of several commands. It parses the arguments, runs one, and turns each expected failure into one line and an exit code.</summary>
internal sealed class Tool(string name, string description, CommandEntry[] commands)
{
    /// <summary>Whether <c>@FILE</c> stands for the arguments in a file, and <c>-ab</c> for two options. Off, file names may start with either sign.</summary>
    public bool ExpandsArguments { get; init; }

    public int Run(string[] arguments)
    {
        Messages.ToolName = name;
        using var interruption = new Interruption();
        StandardOutput.UseForConsole();
        try
        {
            ParseResult given = Parse(arguments.Length == 0 ? ["--help"] : arguments);
            var plainly = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
            return given.InvokeAsync(plainly, interruption.Token).GetAwaiter().GetResult();
        }
        catch (OperationCanceledException)
        {
            Messages.Say("interrupted");
            return ExitCode.Interrupted;
        }
        catch (OutputClosedException)
        {
            return ExitCode.OutputClosed;
        }
        catch (Exception failure) when (Describe(failure) is { } line)
        {
            Messages.Say(line);
            return ExitCode.Failed;
        }
    }

    /// <summary>Null for a fault of the program itself, which should show its stack.</summary>
    private static string? Describe(Exception failure) => failure switch
    {
        UsageException or IOException or InvalidDataException or UnauthorizedAccessException => failure.Message,
        OutOfMemoryException => "out of memory",
        DllNotFoundException or BadImageFormatException => failure.Message.Split(". ")[0].ReplaceLineEndings(" "),

        // As parallel loops and type initialisers wrap what they catch.
        { InnerException: { } inner } => Describe(inner),
        _ => null,
    };

    private static string DescribeErrors(ParseResult given)
    {
        if (given.UnmatchedTokens is not [string token, ..])
        {
            return given.Errors[0].Message.ReplaceLineEndings(" ").TrimEnd('.');
        }

        return token.StartsWith('-') ? $"unknown option '{token}'" : $"unknown command or argument '{token}'";
    }

    private ParseResult Parse(string[] arguments)
    {
        // Only the command that is asked for is built, since building them all shows in the start-up time.
        CommandEntry? named = Array.Find(commands, command => command.Name == arguments[0]);
        var root = new RootCommand(description);
        foreach (CommandEntry command in named is null ? commands : [named])
        {
            root.Subcommands.Add(command.Create());
        }

        ParserConfiguration parser = ExpandsArguments ? new() : new() { ResponseFileTokenReplacer = null, EnablePosixBundling = false };
        ParseResult given = root.Parse(arguments, parser);
        if (given.Errors.Count > 0)
        {
            string help = named is null ? $"{name} --help" : $"{name} {named.Name} --help";
            throw new UsageException($"{DescribeErrors(given)}; see '{help}'");
        }

        return given;
    }
}
