using Afp.UserInput;

namespace Afp.Tests.Support;

/// <summary>A folder that is deleted with the test. Test classes derive from it.</summary>
public class TempFolder : IDisposable
{
    public string Root { get; } = Links.Resolve(Directory.CreateTempSubdirectory("afp-test-").FullName);

    public string At(string name)
    {
        string path = Path.GetFullPath(Path.Join(Root, name));
        Directory.CreateDirectory(Path.GetDirectoryName(path));
        return path;
    }

    public string Put(string name, byte[] bytes)
    {
        File.WriteAllBytes(At(name), bytes);
        return At(name);
    }

    public string Put(string name, string text) => Put(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Put(string name, float[] samples, int sampleRate = Music.Rate, int channels = 1) => Put(name, Wav.Of(samples, sampleRate, channels));

    public void Dispose()
    {
        Directory.Delete(Root, recursive: true);
        GC.SuppressFinalize(this);
    }
}
