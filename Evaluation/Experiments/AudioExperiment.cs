using System.Numerics.Tensors;
using Afp.Augment.Steps;
using Afp.Denoiser.Restoration;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;
using Afp.UserInput;

namespace Afp.Evaluation.Experiments;

/// <summary>What one method does for the sound, as means over the clips. Plain added noise has no preset.</summary>
internal sealed record AudioRow(string Method, string? Preset, double? SnrDb, int Clips, AudioScore Mean, Estimate SiSdrGainDb);

/// <summary>Clean music, the same damaged, and any added noise as a second microphone would hear it.</summary>
internal sealed record NoisyClip(float[] Clean, float[] Noisy, float[]? Reference);

/// <summary>Damages music, has each method mend it, and compares the result with the music.</summary>
internal static class AudioExperiment
{
    // From the reference microphone to the recording: the direct sound, and two reflections within 4 ms.
    private static readonly float[] NoisePath = [.. Enumerable.Range(0, 64).Select(delay => delay switch { 5 => 1, 23 => -0.3f, 57 => 0.15f, _ => 0 })];

    private static readonly Chain NoPreset = new("clean", []);

    /// <summary>Noise and nothing else, with a reference for the methods that need one. Without a folder of noise it is steady white noise.</summary>
    public static Condition AddedNoise(double snrDb, double seconds) => new(NoPreset, seconds, snrDb);

    public static NoisyClip Draw(Trial trial, Condition condition, int number)
    {
        Clip clip = trial.Draw(condition, trial.AllTracks(), "audio", number).Clip;
        if (clip.Tempo != 1)
        {
            throw new UsageException($"{condition.Chain.Name} changes the speed or tempo, so its sound cannot be compared with the music's");
        }

        return condition.Chain == NoPreset ? AddNoise(trial, clip.Clean, condition.SnrDb!.Value, number) : new(clip.Clean, clip.Degraded, Reference: null);
    }

    /// <summary>Each method takes the <paramref name="options"/> that apply to it.</summary>
    public static async Task<List<AudioRow>> RunAsync(Trial trial, IReadOnlyList<string> methods, IEnumerable<Condition> conditions, RestorationOptions? options = null)
    {
        IRestorer?[] restorers = [.. methods.Select(method => method == AudioFrontEnd.None ? null : IRestorer.Load((options ?? new()) with { Method = method }))];
        AudioScore Score(NoisyClip clip, int method)
        {
            float[]? reference = methods[method] == Methods.Lms ? clip.Reference : null;
            float[] result = restorers[method]?.Apply(clip.Noisy, Trial.SampleRate, reference) ?? clip.Noisy;
            return AudioScore.Of(clip.Clean, clip.Noisy, result, Trial.SampleRate);
        }

        try
        {
            var rows = new List<AudioRow>();
            foreach (Condition condition in conditions)
            {
                AudioScore[][] clips = await trial.RepeatAsync(trial.Count, number =>
                {
                    NoisyClip clip = Draw(trial, condition, number);
                    return Task.FromResult<AudioScore[]>([.. methods.Select((_, method) => Score(clip, method))]);
                }).ConfigureAwait(false);
                rows.AddRange(methods.Select((method, i) => Summarise(method, condition, [.. clips.Select(clip => clip[i])])));
            }

            return rows;
        }
        finally
        {
            Array.ForEach(restorers, restorer => restorer?.Dispose());
        }
    }

    private static NoisyClip AddNoise(Trial trial, float[] clean, double snrDb, int number)
    {
        Random random = Seeds.Random(trial.Seed, "noise", number);
        float[] reference = trial.Sounds[SoundKind.Noise].IsGenerated
            ? random.WhiteNoise(clean.Length)
            : new BackgroundNoise(0).Draw(new Take(clean, Trial.SampleRate, trial.Sounds, random));
        float[] noise = Convolution.Of(reference, NoisePath, 0, clean.Length);
        float scale = Level.Rms(clean) / (Level.Rms(noise) + 1e-20f) / Level.FromDb(snrDb);

        float[] noisy = new float[clean.Length];
        TensorPrimitives.MultiplyAdd(noise, scale, clean, noisy);
        TensorPrimitives.Multiply(reference, scale, reference);
        return new(clean, noisy, reference);
    }

    private static AudioRow Summarise(string method, Condition condition, AudioScore[] clips)
    {
        string? preset = condition.Chain == NoPreset ? null : condition.Chain.Name;
        Estimate gainDb = Estimate.Bootstrap(clips, some => some.Average(clip => clip.SiSdrGainDb));
        return new(method, preset, condition.SnrDb, clips.Length, AudioScore.Mean(clips), gainDb);
    }
}
