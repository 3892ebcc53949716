using static TorchSharp.torch;
using TensorPrimitives = System.Numerics.Tensors.TensorPrimitives;

namespace Afp.Training.Denoising;

/// <summary>A batch of clips, each tensor clips × planes × frames × bins.</summary>
/// <param name="Noisy">The recording's CQT.</param>
/// <param name="Features">Its <see cref="UNetFeatures"/>.</param>
/// <param name="Tones">Its <see cref="ToneFeatures"/>, if the network hears them.</param>
/// <param name="Clean">The music's CQT.</param>
/// <param name="PeakWeights">The music's final peaks, and zero elsewhere.</param>
/// <param name="InPhase">The real part of music × recording*, where the recording is a plain sum; else zero.</param>
internal sealed record DenoiserBatch(Tensor Noisy, Tensor Features, Tensor Tones, Tensor Clean, Tensor PeakWeights, Tensor InPhase)
{
    /// <summary>From stacked examples, each of which holds one clip or several.</summary>
    public static DenoiserBatch Of(Tensor[] examples)
    {
        Tensor[] clips = [.. examples.Select(array => array.flatten(0, 1))];
        return new DenoiserBatch(clips[0], clips[1], clips[2], clips[3], clips[4], clips[5]);
    }
}

/// <summary>Turns a performance into the arrays of a <see cref="DenoiserBatch"/>.</summary>
internal sealed class DenoiserExample(DenoiserRecipe recipe)
{
    // Before the crop, so that a room is already ringing and the clean peaks have their full context.
    private const int LeadFrames = 64;
    private const int TailFrames = 32;

    private readonly Cqt _cqt = Cqt.For(recipe.Fingerprint.Cqt);

    /// <summary>How long a performance must be.</summary>
    public int Samples => (LeadFrames + recipe.CropFrames + TailFrames) * Hop;

    private int Hop => _cqt.Settings.HopSamples;

    private int Bins => _cqt.Settings.Bins;

    /// <summary>Cuts the crop into clips of <paramref name="clipFrames"/>, each heard alone, <paramref name="lagSamples"/> out of step with the music's frames.</summary>
    public Example Of(Performance performance, int clipFrames, int lagSamples)
    {
        int clips = recipe.CropFrames / clipFrames;
        int cells = clips * clipFrames * Bins;
        int toneRows = recipe.Network.HearsTones ? ToneFeatures.Rows(clipFrames) : 1;
        float[] noisy = new float[cells];
        float[] features = new float[UNetFeatures.Count * cells];
        float[] tones = new float[clips * ToneFeatures.Count * toneRows * Bins];
        for (int clip = 0; clip < clips; clip++)
        {
            Span<float> Part(float[] whole) => whole.AsSpan(clip * (whole.Length / clips), whole.Length / clips);

            ReadOnlyMemory<float> heard = performance.Heard.AsMemory(((LeadFrames + (clip * clipFrames)) * Hop) + lagSamples, clipFrames * Hop);
            Hear(heard, Part(noisy), Part(features), Part(tones));
        }

        using Spectrogram music = _cqt.Transform(performance.Clean);
        float[] clean = music.Values.Slice(LeadFrames * Bins, cells).ToArray();
        float[] inPhase = recipe.Losses.Mask > 0 && performance.IsSum ? InPhase(performance, noisy, clean) : new float[cells];
        long[] map = [clips, 1, clipFrames, Bins];
        return new Example(
            (noisy, map),
            (features, [clips, UNetFeatures.Count, clipFrames, Bins]),
            (tones, [clips, ToneFeatures.Count, toneRows, Bins]),
            (clean, map),
            (PeakWeights(music, clips * clipFrames), map),
            (inPhase, map));
    }

    private void Hear(ReadOnlyMemory<float> heard, Span<float> noisy, Span<float> features, Span<float> tones)
    {
        using Spectrogram magnitude = _cqt.Transform(heard.Span);
        using var salience = new Salience(magnitude);
        using Spectrogram evidence = Evidence.Of(salience, out _);
        magnitude.Values.CopyTo(noisy);
        UNetFeatures.Write(salience, evidence, _cqt.Settings.BinsPerOctave, features);
        if (recipe.Network.HearsTones)
        {
            using Spectrogram planes = ToneFeatures.Of(new Waveform(heard), magnitude.Frames, _cqt.Settings);
            planes.Values.CopyTo(tones);
        }
    }

    private float[] PeakWeights(Spectrogram music, int frames)
    {
        float[] weights = new float[frames * Bins];
        foreach (Peak peak in PeakStages.Final(music, recipe.Fingerprint))
        {
            int frame = peak.Frame - LeadFrames;
            if (frame >= 0 && frame < frames)
            {
                weights[(frame * Bins) + peak.Bin] = peak.Weight;
            }
        }

        return weights;
    }

    // The three magnitudes are the sides of a triangle, which gives the angle between music and mixture.
    private float[] InPhase(Performance performance, float[] noisy, float[] clean)
    {
        float[] added = new float[performance.Clean.Length];
        TensorPrimitives.Subtract(performance.Heard, performance.Clean, added);
        using Spectrogram noise = _cqt.Transform(added);
        ReadOnlySpan<float> noiseCells = noise.Values[(LeadFrames * Bins)..];
        float[] inPhase = new float[noisy.Length];
        for (int i = 0; i < inPhase.Length; i++)
        {
            float most = noisy[i] * clean[i];
            inPhase[i] = Math.Clamp(((noisy[i] * noisy[i]) + (clean[i] * clean[i]) - (noiseCells[i] * noiseCells[i])) / 2, -most, most);
        }

        return inPhase;
    }
}
