namespace Afp.Audio;

/// <summary>A file that appears whole or not at all: it is written beside its target and renamed on <see cref="Commit"/>.</summary>
internal sealed class OutputFile : IDisposable
{
    private readonly string _target;
    private readonly string _partial;

    public OutputFile(string path, params IEnumerable<string?> inputs)
    {
        Check(path, inputs);
        _target = Links.Resolve(path);
        string folder = Path.GetDirectoryName(_target)!;
        _partial = Path.Join(folder, $"._afp-{Guid.NewGuid():N}.partial");
        try
        {
            Directory.CreateDirectory(folder);
            Stream = new FileStream(_partial, FileMode.CreateNew, FileAccess.ReadWrite);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new AudioException(path, failure is IOException ? "its folder cannot be made or written to" : "permission denied", failure);
        }
    }

    public FileStream Stream { get; }

    /// <summary>Refuses a target that is a folder, a device or one of the inputs.</summary>
    public static void Check(string path, params IEnumerable<string?> inputs)
    {
        if (path.Length == 0 || Directory.Exists(path) || Path.EndsInDirectorySeparator(path) || Path.GetDirectoryName(Path.GetFullPath(path)) == "/dev")
        {
            throw new AudioException(path, "the output must be a file");
        }

        if (File.Exists(path) && inputs.Any(input => !string.IsNullOrEmpty(input) && Links.AreSameFile(input, path)))
        {
            throw new AudioException(path, "the output would replace an input; choose another name");
        }
    }

    public static void Write(string path, ReadOnlySpan<byte> content, params IEnumerable<string?> inputs)
    {
        using var file = new OutputFile(path, inputs);
        file.Stream.Write(content);
        file.Commit();
    }

    public static async Task<T> WriteAsync<T>(string path, Func<Stream, Task<T>> write, params IEnumerable<string?> inputs)
    {
        using var file = new OutputFile(path, inputs);
        try
        {
            T result = await write(file.Stream).ConfigureAwait(false);
            file.Commit();
            return result;
        }
        catch (Exception failure) when (IsWriteFailure(failure))
        {
            throw CannotWrite(path, failure);
        }
    }

    /// <summary>A full disk is a plain <see cref="IOException"/>, and a file-size limit an argument error.</summary>
    public static bool IsWriteFailure(Exception failure) => failure.GetType() == typeof(IOException) || failure is ArgumentOutOfRangeException { ParamName: "value" or "length" };

    /// <summary>The system's message names the partial file, which the user never sees.</summary>
    public static AudioException CannotWrite(string path, Exception failure) =>
        new(path, failure is ArgumentOutOfRangeException ? "the disk is full, or the file too large for it" : failure.Message.Split(" : '")[0], failure);

    public void Commit()
    {
        Stream.Flush(flushToDisk: true);
        Stream.Dispose();
        File.Move(_partial, _target, overwrite: true);
    }

    public void Dispose()
    {
        try
        {
            Stream.Dispose();
        }
        catch (Exception failure) when (IsWriteFailure(failure))
        {
            // The last buffer did not fit on the disk; the file is being thrown away anyway.
        }

        File.Delete(_partial);
    }
}
