using System.Diagnostics;
using System.Text.Json;

namespace Afp.Benchmarks.Faults;

/// <summary>A running afp command, and the tracks that it has acknowledged so far.</summary>
internal sealed class Job : IDisposable
{
    private readonly Process _process;
    private readonly Task<string> _errors;
    private readonly Task _reading;
    private readonly TaskCompletionSource _firstLine = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Job(string[] command)
    {
        var info = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };

        // Otherwise the runtime's own memory counts against a limit on the size of files.
        info.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        _process = Process.Start(info)!;
        _errors = _process.StandardError.ReadToEndAsync();
        _reading = ReadAsync();
    }

    public List<string> Acknowledged { get; } = [];

    public Task FirstLine => _firstLine.Task;

    public bool IsRunning => !_process.HasExited;

    public void Kill() => _process.Kill();

    public async Task<(int Code, string Errors)> EndAsync()
    {
        await Task.WhenAll(_reading, _process.WaitForExitAsync()).WaitAsync(TimeSpan.FromMinutes(2));
        return (_process.ExitCode, await _errors);
    }

    public void Dispose()
    {
        _process.Kill();
        _process.Dispose();
    }

    private async Task ReadAsync()
    {
        while (await _process.StandardOutput.ReadLineAsync() is { } line)
        {
            _firstLine.TrySetResult();

            // A kill may cut the last line off.
            if (line.EndsWith('}') && JsonElement.Parse(line).TryGetProperty("id", out JsonElement id) && id.GetString() is { } track)
            {
                Acknowledged.Add(track);
            }
        }

        _firstLine.TrySetResult();
    }
}
