using System.Numerics.Tensors;
using Afp.Augment;
using Afp.Augment.Steps;
using Afp.Dsp;

namespace Afp.Benchmarks.Support;

/// <summary>A catalogued track, by file name, between two times.</summary>
internal sealed record Play(string Track, double Start, double End);

/// <summary>Makes long recordings whose contents are known.</summary>
internal sealed class Broadcasts(string data)
{
    private const int Rate = Scratch.SampleRate;

    private readonly SoundBank _known = SoundBank.FromFolder(Path.Join(data, "music/known"));
    private readonly SoundBank _unknown = SoundBank.FromFolder(Path.Join(data, "music/unknown"));
    private readonly SoundLibrary _sounds = Scratch.Sounds(data);

    /// <summary>Continuous speech, with music 5 to 15 dB under it for most of the time. A quarter of the music is not catalogued.</summary>
    public (float[] Samples, List<Play> Plays) TalkOver(int seconds, Random random)
    {
        float[] samples = new float[seconds * Rate];
        for (int at = 0; at < samples.Length; at += 30 * Rate)
        {
            Add(samples, at, _sounds[SoundKind.Speech].Draw(random, Rate).AudibleLoop(30 * Rate, random, out _), 0);
        }

        var plays = new List<Play>();
        for (int at = 0; at < samples.Length - (60 * Rate); at += (int)(random.Between(0, 15) * Rate))
        {
            bool known = random.Chance(0.75);
            Sound music = (known ? _known : _unknown).Draw(random, Rate);
            int length = Math.Min(music.Samples.Length, (int)(random.Between(15, 55) * Rate)), from = music.AudibleStart(length, random);
            Add(samples, at, music.Samples[from..(from + length)], random.Between(-15, -5));
            plays.AddRange(known ? [PlayOf(music, at, length)] : []);
            at += length;
        }

        return (samples, plays);
    }

    /// <summary>Tracks at up to 8% off their speed, cross-faded over 4 to 10 s, in a room with noise 10 dB down. A track counts for all of its fades.</summary>
    public (float[] Samples, List<Play> Plays) ClubMix(int seconds, Random random)
    {
        float[] samples = new float[seconds * Rate];
        var plays = new List<Play>();
        for (int at = 0, fadeIn = 1, fadeOut; at < samples.Length - (70 * Rate); fadeIn = fadeOut)
        {
            Sound music = _known.Draw(random, Rate);
            float[] played = SpeedChange.Resample(music.Samples, SpeedChange.Nearest(random.Between(0.92, 1.08)));
            fadeOut = (int)(random.Between(4, 10) * Rate);
            for (int i = 0; i < played.Length; i++)
            {
                played[i] *= (float)Math.Sin(Math.PI / 2 * Math.Min(1, Math.Min((double)i / fadeIn, (double)(played.Length - i) / fadeOut)));
            }

            Add(samples, at, played, 0);
            plays.Add(PlayOf(music, at, played.Length));
            at += played.Length - fadeOut;
        }

        return (new Chain("club", [new Response(SoundKind.Room), new BackgroundNoise(10)]).Run(samples, Rate, _sounds, random).Samples, plays);
    }

    /// <summary>Speech, noise and uncatalogued music, alone and mixed, in pieces of a minute. No two pieces of music are at the same speed.</summary>
    public IEnumerable<float[]> NothingToFind(string? moreMusic, Random random)
    {
        SoundBank? more = moreMusic is null ? null : SoundBank.FromFolder(moreMusic);
        Chain[] chains = [new("clean", []), new("talk", [new Talker((-15, 0))]), Presets.NoiseHard, Presets.CompleteLight, Presets.Phone];
        while (true)
        {
            SoundBank bank = random.NextDouble() switch { < 0.1 => _sounds[SoundKind.Speech], < 0.2 => _sounds[SoundKind.Noise], < 0.6 => more ?? _unknown, _ => _unknown };
            float[] piece = SpeedChange.Resample(bank.Draw(random, Rate).AudibleLoop(60 * Rate, random, out _), random.Next(90, 111) / 100.0), levelled = new float[piece.Length];
            Add(levelled, 0, random.Pick(chains).Run(piece, Rate, _sounds, random).Samples, 0);
            yield return levelled;
        }
    }

    private static Play PlayOf(Sound music, int at, int length) => new(Path.GetFileName(music.Name), (double)at / Rate, (double)(at + length) / Rate);

    private static void Add(float[] samples, int at, float[] piece, double levelDb)
    {
        Span<float> target = samples.AsSpan(at, Math.Min(piece.Length, samples.Length - at));
        TensorPrimitives.MultiplyAdd(piece.AsSpan(0, target.Length), 0.04f * Level.FromDb(levelDb) / Level.Rms(piece), target, target);
    }
}
