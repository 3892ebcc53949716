namespace Afp.Augment;

/// <summary>Sounds of one kind, each loaded or made when it is first drawn.</summary>
internal sealed class SoundBank(int count, Func<int, int, Sound> load)
{
    private const long MostCachedSamples = 1L << 28;
    private const int LongestSeconds = 1800;

    private readonly ConcurrentDictionary<(int Index, int SampleRate), Lazy<Sound>> _cache = new();
    private readonly int[] _all = [.. Enumerable.Range(0, count)];
    private long _cachedSamples;

    public bool IsGenerated { get; private init; }

    public IReadOnlyList<string> Paths { get; private init; } = [];

    /// <summary>Whether anything has been drawn from it.</summary>
    public bool WasUsed { get; private set; }

    public static SoundBank FromFolder(string folder, CancellationToken cancellation = default) =>
        FromFiles(AudioFiles.Require(folder, cancellation), cancellation);

    public static SoundBank FromFiles(IReadOnlyList<string> paths, CancellationToken cancellation)
    {
        Sound Load(int index, int rate) => new(paths[index], AudioReader.ReadMono(paths[index], rate, LongestSeconds * rate, cancellation));
        return new(paths.Count, Load) { Paths = paths };
    }

    public static SoundBank Generated(string name, int count, Func<Random, int, float[]> make) =>
        new(count, (index, sampleRate) => new Sound($"{name} {index + 1}", make(Seeds.Random(0, name, index), sampleRate))) { IsGenerated = true };

    /// <summary>Silent files are passed over.</summary>
    public Sound Draw(Random random, int sampleRate) => Draw(random, sampleRate, _all).Sound;

    /// <summary>Draws from some of the sounds only.</summary>
    public (int Index, Sound Sound) Draw(Random random, int sampleRate, IReadOnlyList<int> among)
    {
        WasUsed = true;
        int first = random.Next(among.Count);
        for (int i = 0; i < among.Count; i++)
        {
            int index = among[(first + i) % among.Count];
            if (Get(index, sampleRate) is { Rms: > 0 } sound)
            {
                return (index, sound);
            }
        }

        throw new AudioException(Get(among[first], sampleRate).Name, "it is silent, and there is no other sound to use");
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
