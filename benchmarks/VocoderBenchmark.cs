using System.Numerics.Tensors;
using Afp.Audio;
using Afp.Augment;
using Afp.Benchmarks.Support;
using Afp.Denoiser;
using Afp.Denoiser.Restoration.Generative.Mel;
using Afp.Denoiser.Restoration.Spectral;
using Afp.Dsp;
using Afp.Evaluation.Experiments;
using Afp.Evaluation.Metrics;
using Afp.Fingerprint;

namespace Afp.Benchmarks;

/// <summary>How closely the vocoders follow the mel spectrogram of clean music, which is all that they are given.</summary>
internal static class VocoderBenchmark
{
    private const int Clips = 30;
    private const int Rate = MelSpectrogram.SampleRate;

    // Untrained weights reach 0.42, since the mel spectrogram shapes whatever they draw.
    private const double MostDistanceShare = 0.25;

    // A frame 30 dB under the clip's loudest is a pause, and has no note.
    private const float PauseShare = 0.03f;

    private static readonly Condition Untouched = new(new Chain("clean", []), Seconds: 4);

    public static async Task RunAsync(string music, string? model)
    {
        var trial = new Trial(AudioFiles.Require(music), new SoundLibrary(), Clips, Seed: 1);
        using var diffWave = new DiffWaveVocoder(OnnxModel.Load(model, ShippedModel.DiffWave, DiffWaveVocoder.Kind));
        float[][] clean = [.. Enumerable.Range(0, Clips).Select(number => Draw(trial, number))];

        async Task<double> MeasureAsync(string name, Func<int, float[]> make)
        {
            float[][] made = await trial.RepeatAsync(Clips, number => Task.FromResult(make(number)));
            double distance = clean.Zip(made, (wanted, got) => AudioMetrics.L1Distance(wanted, got, Rate)).Average();
            double notes = 100 * clean.Zip(made, SameNoteShare).Average();
            Targets.Show($"{name}: L1 distance", distance);
            Targets.Show($"{name}: % of frames with the same strongest note", notes);
            return distance;
        }

        double another = await MeasureAsync("another clip", number => clean[(number + 1) % Clips]);
        await MeasureAsync("griffin-lim", number => GriffinLim.Sound(MelSpectrogram.Of(clean[number]), Noise(clean[number].Length, number), CancellationToken.None));
        double drawn = await MeasureAsync("diffwave", number => diffWave.Sound(MelSpectrogram.Of(clean[number]), RandomOf(number), CancellationToken.None));
        Targets.AtMost("diffwave's distance over another clip's", drawn / another, MostDistanceShare);
    }

    private static float[] Draw(Trial trial, int number)
    {
        float[] samples = trial.Draw(Untouched, trial.AllTracks(), "vocoder", number).Clip.Clean;
        Array.Resize(ref samples, MelSpectrogram.SamplesOf(Mel2MelModel.BlockFrames));
        Level.SetRms(samples, MelSpectrogram.UsualRms);
        return samples;
    }

    private static Random RandomOf(int number) => Seeds.Random(1, "noise", number);

    private static Spectra Noise(int length, int number) => Spectra.Of(RandomOf(number).WhiteNoise(length), MelSpectrogram.Shape);

    /// <summary>The share of frames whose highest CQT bins lie within a quarter tone of each other.</summary>
    private static double SameNoteShare(float[] wanted, float[] got)
    {
        Cqt cqt = Cqt.For(Trial.Settings.Cqt);
        using Spectrogram first = cqt.Transform(wanted);
        using Spectrogram second = cqt.Transform(got);
        float pause = PauseShare * TensorPrimitives.Max<float>(first.Values);
        int quarterToneBins = Trial.Settings.Cqt.BinsPerOctave / 24;
        bool IsSameNote(int frame) => Math.Abs(TensorPrimitives.IndexOfMax<float>(first.Row(frame)) - TensorPrimitives.IndexOfMax<float>(second.Row(frame))) <= quarterToneBins;

        return Enumerable.Range(0, first.Frames).Where(frame => TensorPrimitives.Max<float>(first.Row(frame)) >= pause).Average(frame => IsSameNote(frame) ? 1 : 0);
    }
}
