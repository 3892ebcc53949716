namespace Afp;

/// <summary>A model cannot be used. The message is one line that names it and the cause.</summary>
public sealed class ModelException : IOException
{
    internal ModelException(string name, string cause, Exception? inner = null)
        : base($"{name}: {cause}", inner)
    {
    }
}
