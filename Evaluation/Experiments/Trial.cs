using Afp.Recognition;
using Microsoft.Extensions.Logging;

namespace Afp.Evaluation.Experiments;

/// <summary>A preset, perhaps held at one SNR, and a query length.</summary>
internal sealed record Condition(Chain Chain, double Seconds, double? SnrDb = null);

/// <summary>A degraded excerpt, and the clean audio that it was made from. A changed tempo makes their lengths differ.</summary>
internal sealed record Clip(float[] Clean, float[] Degraded, double Tempo = 1, double PitchFactor = 1);

/// <summary>What all experiments share: the music, the sounds, the seed and the threads.</summary>
internal sealed record Trial(IReadOnlyList<string> Music, SoundLibrary Sounds, int Count, long Seed, CancellationToken Cancellation = default)
{
    // Before the excerpt, so that a room is already ringing when it begins.
    private const double LeadSeconds = 2;

    private readonly SoundBank _tracks = SoundBank.FromFiles(Music, Cancellation);

    public static FingerprintSettings Settings => FingerprintSettings.Default;

    public static int SampleRate => Settings.Cqt.SampleRate;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Called once for each finished clip, from any thread.</summary>
    public Action? Progress { get; init; }

    /// <summary>The folder's files that can be read. The others are reported; a folder with none is refused.</summary>
    public static List<string> ReadableMusic(string folder, ILogger logger, CancellationToken cancellation)
    {
        var failures = new List<AudioException>();
        List<string> readable = AudioFiles.Require(folder, cancellation).FindAll(path =>
        {
            try
            {
                using AudioReader reader = AudioReader.Open(path, new() { Cancellation = cancellation });
                return reader.Read(new float[reader.Channels]) > 0;
            }
            catch (AudioException failure)
            {
                failures.Add(failure);
                return false;
            }
        });
        (readable.Count > 0 ? failures : throw failures[0]).ForEach(failure => logger.LogWarning("{Failure}", failure.Message));
        return readable;
    }

    /// <summary>The same number gives the same excerpt at every SNR, and through every front end.</summary>
    public (int Track, Clip Clip) Draw(Condition condition, IReadOnlyList<int> tracks, string purpose, int number)
    {
        Random random = Seeds.Random(Seed, $"{purpose}/{condition.Chain.Name}", number);
        (int track, Sound music) = _tracks.Draw(random, SampleRate, tracks);
        int length = (int)(condition.Seconds * SampleRate), start = music.AudibleStart(length, random), lead = Math.Min(start, (int)(LeadSeconds * SampleRate));
        ReadOnlySpan<float> source = music.Samples.AsSpan(start - lead);
        Chain chain = condition.SnrDb is { } snrDb ? condition.Chain.AtSnr(snrDb) : condition.Chain;
        Take take = chain.Run(source[..Math.Min(source.Length, lead + length)], SampleRate, Sounds, random);
        return (track, new Clip(source[lead..Math.Min(source.Length, lead + length)].ToArray(), take.Samples[(int)(lead / take.Tempo)..], take.Tempo, take.PitchFactor));
    }

    public async Task<T[]> RepeatAsync<T>(int count, Func<int, Task<T>> measure) => await InOrder.MapAsync(Enumerable.Range(0, count), Threads, async (number, _) =>
    {
        T result = await measure(number).ConfigureAwait(false);
        Progress?.Invoke();
        return result;
    }, Cancellation).ToArrayAsync(Cancellation).ConfigureAwait(false);

    public int[] AllTracks() => [.. Enumerable.Range(0, Music.Count)];
}
