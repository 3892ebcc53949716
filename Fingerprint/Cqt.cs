using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;
using Afp.Dsp;

namespace Afp.Fingerprint;

/// <summary>
/// Constant-Q magnitudes: frame t of a bin is the signal's correlation with a unit-energy Hann-windowed tone centred on
/// sample t × hop, tilted by 3 dB an octave about 1 kHz. A block of samples takes one long FFT; each bin's band of it
/// is then folded to the frame rate, and a short FFT gives that bin's frames.
/// </summary>
internal sealed class Cqt
{
    private const int FramesPerFft = 128;

    // A Hann window's response is more than 55 dB down beyond this many reciprocal window lengths.
    private const double KernelHalfWidth = 6;

    private static readonly ConcurrentDictionary<(CqtSettings, double), Cqt> Plans = new();

    private readonly RealFft _blockFft;
    private readonly LaneFft _frameFft = new(FramesPerFft);
    private readonly (int First, float[] Weights)[] _kernels;
    private readonly int _marginFrames;

    private Cqt(CqtSettings settings, double binOffset)
    {
        Settings = settings;
        _blockFft = RealFft.Of(FramesPerFft * settings.HopSamples);
        _marginFrames = (int)Math.Ceiling((settings.WindowSamples(0) / 2 / settings.HopSamples) - 1e-9);
        _kernels = new (int, float[])[settings.Bins];
        for (int bin = 0; bin < _kernels.Length; bin++)
        {
            _kernels[bin] = Kernel(bin + binOffset);
        }
    }

    public CqtSettings Settings { get; }

    /// <summary>The samples that one block reads.</summary>
    public int BlockSamples => _blockFft.Length;

    /// <summary>The samples of a block that come before its first frame's centre.</summary>
    public int MarginSamples => _marginFrames * Settings.HopSamples;

    public int FramesPerBlock => FramesPerFft - (2 * _marginFrames);

    /// <summary>With a <paramref name="binOffset"/>, every bin is that much higher: for music between the usual bins.</summary>
    public static Cqt For(CqtSettings settings, double binOffset = 0) => Plans.GetOrAdd((settings, binOffset), static key => new Cqt(key.Item1, key.Item2));

    public int FrameCount(long samples) => (int)((samples + Settings.HopSamples - 1) / Settings.HopSamples);

    public Spectrogram Transform(ReadOnlySpan<float> samples)
    {
        var magnitude = new Spectrogram(FrameCount(samples.Length), Settings.Bins);
        using var block = new Pooled<float>(BlockSamples);
        for (int frame = 0; frame < magnitude.Frames; frame += FramesPerBlock)
        {
            int first = (frame * Settings.HopSamples) - MarginSamples, from = Math.Max(first, 0);
            block.Span.Clear();
            samples[from..Math.Min(samples.Length, first + BlockSamples)].CopyTo(block.Span[(from - first)..]);
            TransformBlock(block.Span, magnitude.Values.Slice(frame * Settings.Bins, Math.Min(FramesPerBlock, magnitude.Frames - frame) * Settings.Bins));
        }

        return magnitude;
    }

    /// <summary>Writes as many frames as <paramref name="magnitude"/> holds, at most <see cref="FramesPerBlock"/>.</summary>
    public void TransformBlock(ReadOnlySpan<float> block, Span<float> magnitude)
    {
        int lanes = ComplexLanes.Count, bins = Settings.Bins, frames = magnitude.Length / bins, plane = Lanes.RoundUp(_blockFft.Bins);
        using var spectrum = new Pooled<float>(2 * plane);
        using var folded = new Pooled<float>(2 * FramesPerFft * lanes);
        using var strips = new Pooled<ComplexLanes>(2 * FramesPerFft);
        Span<float> re = spectrum.Span[..plane], im = spectrum.Span[plane..], strip = MemoryMarshal.Cast<ComplexLanes, float>(strips.Span);
        Span<Vector<float>> output = magnitude.AsVectors();
        _blockFft.Forward(block, re, im);
        for (int firstBin = 0; firstBin < bins; firstBin += lanes)
        {
            folded.Span.Clear();
            for (int lane = 0; lane < lanes; lane++)
            {
                Fold(_kernels[firstBin + lane], re, im, folded.Span.Slice(2 * lane * FramesPerFft, 2 * FramesPerFft));
            }

            // With the parts swapped the forward FFT acts as the inverse, and magnitudes are the same.
            for (int at = 0; at < FramesPerFft; at += lanes)
            {
                Lanes.Transpose(folded.Span[(FramesPerFft + at)..], 2 * FramesPerFft, strip[(2 * at * lanes)..], 2 * lanes);
                Lanes.Transpose(folded.Span[at..], 2 * FramesPerFft, strip[(((2 * at) + 1) * lanes)..], 2 * lanes);
            }

            ReadOnlySpan<ComplexLanes> values = _frameFft.Transform(strips.Span, strips.Span[FramesPerFft..]).Slice(_marginFrames, frames);
            for (int frame = 0, at = firstBin / lanes; frame < values.Length; frame++, at += bins / lanes)
            {
                output[at] = Vector.SquareRoot((values[frame].Re * values[frame].Re) + (values[frame].Im * values[frame].Im));
            }
        }
    }

    private static void Fold((int First, float[] Weights) kernel, ReadOnlySpan<float> re, ReadOnlySpan<float> im, Span<float> folded)
    {
        ReadOnlySpan<Vector<float>> weights = kernel.Weights.AsSpan().AsVectors();
        ReadOnlySpan<Vector<float>> real = re.Slice(kernel.First, kernel.Weights.Length).AsVectors(), imaginary = im.Slice(kernel.First, kernel.Weights.Length).AsVectors();
        Span<Vector<float>> sums = folded.AsVectors();
        int period = FramesPerFft / ComplexLanes.Count;

        // Folding from the kernel's own start only turns the phase of each frame.
        for (int i = 0; i < weights.Length; i++)
        {
            int at = i & (period - 1);
            sums[at] = Vector.MultiplyAddEstimate(real[i], weights[i], sums[at]);
            sums[period + at] = Vector.MultiplyAddEstimate(imaginary[i], weights[i], sums[period + at]);
        }
    }

    private (int First, float[] Weights) Kernel(double bin)
    {
        double hertz = Settings.FrequencyHz(bin), window = Settings.WindowSamples(bin);
        double centre = hertz * BlockSamples / Settings.SampleRate, linesPerLobe = BlockSamples / window;
        double gain = Math.Sqrt(2 * window / 3) * Math.Sqrt(hertz / 1000) / BlockSamples;
        int first = Math.Max(0, (int)(centre - (KernelHalfWidth * linesPerLobe))) / Lanes.Most * Lanes.Most;
        float[] weights = new float[Math.Min(Lanes.RoundUp((int)(centre + (KernelHalfWidth * linesPerLobe))), BlockSamples / 2) - first];
        for (int i = 0; i < weights.Length; i++)
        {
            double x = Math.Abs(first + i - centre) / linesPerLobe;
            weights[i] = (float)(gain * (x < 1e-6 ? 1 : Math.Abs(x - 1) < 1e-6 ? 0.5 : Math.Sin(Math.PI * x) / (Math.PI * x * (1 - (x * x)))));
        }

        return (first, weights);
    }
}
