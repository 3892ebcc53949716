using Afp.Audio;
using Afp.Augment;
using NAudio.Wave;

namespace Afp.Tests.Shared;

/// <summary>A temporary folder for a benchmark's audio and catalogues.</summary>
internal sealed class Scratch : IDisposable
{
    public const int SampleRate = 16000;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("afp-benchmark-");

    /// <summary>The folder's music, again and again.</summary>
    public static IEnumerable<float[]> Endless(string music) => Enumerable.Repeat(AudioFiles.Require(music), int.MaxValue).SelectMany(paths => paths).Select(path => AudioReader.ReadMono(path, SampleRate));

    public static SoundLibrary Sounds(string data) => SoundLibrary.FromFolders(
        SoundLibrary.FolderNames.ToDictionary(pair => pair.Key, pair => Directory.Exists(System.IO.Path.Join(data, pair.Value)) ? System.IO.Path.Join(data, pair.Value) : null));

    public string Path(string name) => System.IO.Path.Join(_folder.FullName, name);

    public string NewCatalog() => Path($"{Guid.NewGuid():N}.afp");

    /// <summary>Writes the first <paramref name="seconds"/> of the pieces as 16-bit WAV.</summary>
    public string Wav(string name, IEnumerable<float[]> pieces, double seconds, int sampleRate = SampleRate, int channels = 1)
    {
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(Path(name))!);
        using var writer = new WaveFileWriter(Path(name), new WaveFormat(sampleRate, 16, channels));
        long left = (long)(seconds * sampleRate) * channels;
        foreach (float[] piece in pieces.TakeWhile(_ => left > 0))
        {
            short[] samples = Array.ConvertAll(piece[..(int)Math.Min(left, piece.Length)], sample => (short)Math.Clamp(sample * 32767, -32767, 32767));
            writer.WriteSamples(samples, 0, samples.Length);
            left -= samples.Length;
        }

        return Path(name);
    }

    public void Dispose() => _folder.Delete(recursive: true);
}
