namespace Afp.Common;

/// <summary>The user asked for something that cannot be done. The message is one line that says why and, where it can, what to ask instead.</summary>
internal sealed class UsageException(string message, Exception? inner = null) : Exception(message, inner);
