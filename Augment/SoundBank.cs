using System.Collections.Concurrent;
using Afp.Audio;

namespace Afp.Augment;

/// <summary>Sounds of one kind, each loaded or made when it is first drawn.</summary>
internal sealed class SoundBank(int count, Func<int, int, Sound> load)
{
    private const long MostCachedSamples = 1L << 28;
    private const int LongestSeconds = 1800;

    private readonly ConcurrentDictionary<(int Index, int SampleRate), Lazy<Sound>> _cache = new();
    private long _cachedSamples;

    public bool IsGenerated { get; private init; }

    public IReadOnlyList<string> Paths { get; private init; } = [];

    /// <summary>Whether anything has been drawn from it.</summary>
    public bool WasUsed { get; private set; }

    public static SoundBank FromFolder(string folder)
    {
        List<string> paths = AudioFiles.Require(folder);
        return new(paths.Count, (index, sampleRate) =>
        {
            using AudioReader reader = AudioReader.Open(paths[index]);
            return new Sound(paths[index], reader.ToMono(sampleRate).ReadAll(LongestSeconds * sampleRate));
        })
        { Paths = paths };
    }

    public static SoundBank Generated(string name, int count, Func<Random, int, float[]> make) =>
        new(count, (index, sampleRate) => new Sound($"{name} {index + 1}", make(Seeds.Random(0, name, index), sampleRate))) { IsGenerated = true };

    /// <summary>Silent files are passed over.</summary>
    public Sound Draw(Random random, int sampleRate)
    {
        WasUsed = true;
        int first = random.Next(count);
        for (int i = 0; i < count; i++)
        {
            if (Get((first + i) % count, sampleRate) is { Rms: > 0 } sound)
            {
                return sound;
            }
        }

        throw new AudioException(Get(first, sampleRate).Name, "it is silent, and there is no other sound to use");
    }

    private Sound Get(int index, int sampleRate) => _cache.GetOrAdd((index, sampleRate), key => new Lazy<Sound>(() =>
    {
        Sound sound = load(key.Index, key.SampleRate);
        if (Interlocked.Add(ref _cachedSamples, sound.Samples.Length) > MostCachedSamples)
        {
            _cache.Clear();
            Interlocked.Exchange(ref _cachedSamples, 0);
        }

        return sound;
    })).Value;
}
