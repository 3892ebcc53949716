using Afp.Recognition;
using Microsoft.Extensions.Logging;

namespace Afp.ToolKit;

/// <summary>What a tool tells people on standard error, a line at a time.</summary>
internal static class Messages
{
    public static string ToolName { get; set; } = "afp";

    /// <summary>Prints what the library logs.</summary>
    public static ILogger Logger { get; } = new LineLogger(Say);

    /// <summary>Set while a progress bar is drawn, so that messages appear above it.</summary>
    public static Action<string>? Interject { get; set; }

    public static void Say(string message) => SayWithSecrets(UrlSecrets.HideInText(message));

    /// <summary>For the rare URL whose secret the user is meant to get.</summary>
    public static void SayWithSecrets(string message)
    {
        Action<string> write = Interject ?? Console.Error.WriteLine;
        write($"{ToolName}: {Plain(message)}");
    }

    /// <summary>Tags and file names may hold control characters, which a terminal would obey.</summary>
    public static string Plain(string text) => new(Array.ConvertAll(text.ToCharArray(), Harmless));

    private static char Harmless(char letter)
    {
        if (char.IsControl(letter))
        {
            return char.IsWhiteSpace(letter) ? ' ' : '\uFFFD';
        }

        bool turnsTextAround = letter is (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
        return turnsTextAround ? '\uFFFD' : letter;
    }
}
