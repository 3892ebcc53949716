namespace Afp.Recognition;

/// <summary>Hands each message, as one line, to a program that has no logger of its own.</summary>
internal sealed class LineLogger(Action<string>? write) : ILogger
{
    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => write is not null;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        write?.Invoke(formatter(state, exception));
}
