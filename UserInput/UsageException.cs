namespace Afp.UserInput;

/// <summary>The user asked for something that cannot be done. The message is one line that says why and, where it can, what to ask instead.</summary>
/// <remarks>To a program that uses the library, it is a bad argument.</remarks>
public sealed class UsageException(string message, Exception? inner = null) : ArgumentException(message, inner);
