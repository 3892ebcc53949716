using System.Numerics.Tensors;
using Afp.Augment;
using Afp.Augment.Steps;
using Afp.Dsp;
using Afp.Evaluation.FrontEnds;
using Afp.Evaluation.Metrics;
using Afp.Restoration;

namespace Afp.Evaluation.Experiments;

/// <summary>What one method does for the sound, as means over the clips.</summary>
internal sealed record AudioRow(string Method, double SnrDb, int Clips, double SnrGainDb, double SiSdrDb, Estimate SiSdrGainDb, double MelDistance, double WeightedSegmentalSnrDb);

/// <summary>Clean music, the same in noise, and the noise as a second microphone would hear it.</summary>
internal sealed record NoisyClip(float[] Clean, float[] Noisy, float[] Reference);

/// <summary>Adds noise to music, has each method take it out, and compares the result with the music.</summary>
internal static class AudioExperiment
{
    // From the reference microphone to the recording: the direct sound, and two reflections within 4 ms.
    private static readonly float[] NoisePath = [.. Enumerable.Range(0, 64).Select(delay => delay switch { 5 => 1, 23 => -0.3f, 57 => 0.15f, _ => 0 })];

    /// <summary>Without a folder of noise it is steady white noise.</summary>
    public static NoisyClip Draw(Trial trial, double seconds, double snrDb, int number)
    {
        float[] clean = trial.Draw(new Condition(new Chain("clean", []), seconds), trial.AllTracks(), "audio", number).Clip.Clean, noisy = new float[clean.Length];
        Random random = Seeds.Random(trial.Seed, "noise", number);
        float[] reference = trial.Sounds[SoundKind.Noise].IsGenerated ? random.WhiteNoise(clean.Length) : new BackgroundNoise(0).Draw(new Take(clean, Trial.SampleRate, trial.Sounds, random));
        float[] noise = Convolution.Of(reference, NoisePath, 0, clean.Length);
        float scale = Level.Rms(clean) / (Level.Rms(noise) + 1e-20f) / Level.FromDb(snrDb);
        TensorPrimitives.MultiplyAdd(noise, scale, clean, noisy);
        TensorPrimitives.Multiply(reference, scale, reference);
        return new(clean, noisy, reference);
    }

    public static async Task<List<AudioRow>> RunAsync(Trial trial, IReadOnlyList<string> methods, IEnumerable<double> snrsDb, double seconds)
    {
        Restorer?[] restorers = [.. methods.Select(method => method == AudioFrontEnd.None ? null : new Restorer(new(method)))];
        try
        {
            var rows = new List<AudioRow>();
            foreach (double snrDb in snrsDb)
            {
                Scores[][] clips = await trial.RepeatAsync(trial.Count, number =>
                {
                    NoisyClip clip = Draw(trial, seconds, snrDb, number);
                    return Task.FromResult<Scores[]>([.. restorers.Select((restorer, i) =>
                        Score(clip, restorer?.Apply(clip.Noisy, Trial.SampleRate, methods[i] == Methods.Lms ? clip.Reference : null) ?? clip.Noisy))]);
                }).ConfigureAwait(false);
                rows.AddRange(methods.Select((method, i) => Summarise(method, snrDb, [.. clips.Select(clip => clip[i])])));
            }

            return rows;
        }
        finally
        {
            Array.ForEach(restorers, restorer => restorer?.Dispose());
        }
    }

    private static Scores Score(NoisyClip clip, float[] result)
    {
        double siSdrDb = AudioMetrics.SiSdrDb(clip.Clean, result);
        return new(AudioMetrics.SnrDb(clip.Clean, result) - AudioMetrics.SnrDb(clip.Clean, clip.Noisy), siSdrDb, siSdrDb - AudioMetrics.SiSdrDb(clip.Clean, clip.Noisy),
            AudioMetrics.MelDistance(clip.Clean, result, Trial.SampleRate), AudioMetrics.WeightedSegmentalSnrDb(clip.Clean, result, Trial.SampleRate));
    }

    private static AudioRow Summarise(string method, double snrDb, Scores[] clips) => new(
        method, snrDb, clips.Length, clips.Average(clip => clip.SnrGainDb), clips.Average(clip => clip.SiSdrDb), Estimate.Bootstrap(clips, some => some.Average(clip => clip.SiSdrGainDb)),
        clips.Average(clip => clip.MelDistance), clips.Average(clip => clip.SegmentalDb));

    private sealed record Scores(double SnrGainDb, double SiSdrDb, double SiSdrGainDb, double MelDistance, double SegmentalDb);
}
