using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration.Generative.Mel;

/// <summary>The picture of Kandpal et al., of sound at the <see cref="UsualRms"/>.</summary>
/// <param name="Levels">Frame by frame, the natural log of each band's magnitude.</param>
internal sealed record MelSpectrogram(float[] Levels)
{
    public const int SampleRate = 16_000;
    public const int Bands = 128;
    public const float UsualRms = 0.1f;

    /// <summary>Networks see levels less <see cref="MiddleLevel"/>, in units of this.</summary>
    public const float LevelUnit = 2.5f;

    private const float MiddleLevel = -4;

    // Added to each magnitude: 50 dB under white noise of the usual level.
    private const float Floor = 3e-4f;

    public static StftShape Shape { get; } = new(SampleRate, Size: 1024);

    public int Frames => Levels.Length / Bands;

    private static MelBands Scale { get; } = new(Shape, Bands, SampleRate / 2.0);

    /// <summary>The gain that brings a clip to the <see cref="UsualRms"/>.</summary>
    public static float GainFor(ReadOnlySpan<float> samples) => UsualRms / (Level.Rms(samples) + 1e-12f);

    /// <summary>The longest clip that has this many frames.</summary>
    public static int SamplesOf(int frames) => (frames - StftShape.Overlap + 1) * Shape.Hop;

    public static MelSpectrogram Of(ReadOnlyMemory<float> samples) => Of(Spectra.Of(samples, Shape));

    public static MelSpectrogram Of(Spectra spectra)
    {
        float[] power = spectra.Power();
        float[] levels = new float[spectra.Frames * Bands];
        for (int frame = 0; frame < spectra.Frames; frame++)
        {
            Scale.Pool(power.AsSpan(frame * Shape.Bins), levels.AsSpan(frame * Bands));
        }

        TensorPrimitives.Sqrt(levels, levels);
        TensorPrimitives.Add(levels, Floor, levels);
        TensorPrimitives.Log(levels, levels);
        return new MelSpectrogram(levels);
    }

    public static float[] ForNetwork(ReadOnlySpan<float> levels)
    {
        float[] scaled = new float[levels.Length];
        TensorPrimitives.Subtract(levels, MiddleLevel, scaled);
        TensorPrimitives.Divide(scaled, LevelUnit, scaled);
        return scaled;
    }

    /// <summary>
    /// Frame by frame, magnitudes of the STFT's bins that have these bands. One round gives each band's mean; more rounds
    /// (Richardson, 1972) sharpen the partials, until they fit exactly.
    /// </summary>
    public float[] BinMagnitudes(int rounds)
    {
        float[] power = new float[Frames * Shape.Bins];
        Array.Fill(power, 1);
        Span<float> wanted = stackalloc float[Bands];
        Span<float> ratios = stackalloc float[Bands];
        Span<float> corrections = stackalloc float[Shape.Bins];
        for (int frame = 0; frame < Frames; frame++)
        {
            Span<float> row = power.AsSpan(frame * Shape.Bins, Shape.Bins);
            PowerOf(frame, wanted);
            for (int round = 0; round < rounds; round++)
            {
                Scale.Pool(row, ratios);
                TensorPrimitives.Add(ratios, 1e-20f, ratios);
                TensorPrimitives.Divide(wanted, ratios, ratios);
                Scale.Spread(ratios, corrections);
                TensorPrimitives.Multiply(row, corrections, row);
            }
        }

        TensorPrimitives.Sqrt(power, power);
        return power;
    }

    private void PowerOf(int frame, Span<float> bands)
    {
        TensorPrimitives.Exp(Levels.AsSpan(frame * Bands, Bands), bands);
        TensorPrimitives.Subtract(bands, Floor, bands);
        TensorPrimitives.Max(bands, Floor / 10, bands);
        TensorPrimitives.Multiply(bands, bands, bands);
    }
}
