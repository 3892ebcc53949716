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
    private readonly Kernel[] _kernels;
    private readonly int _marginFrames;

    private Cqt(CqtSettings settings, double binOffset)
    {
        Settings = settings;
        _blockFft = RealFft.Of(FramesPerFft * settings.HopSamples);
        _marginFrames = (int)Math.Ceiling((settings.WindowSamples(0) / 2 / settings.HopSamples) - 1e-9);
        _kernels = new Kernel[settings.Bins];
        for (int bin = 0; bin < _kernels.Length; bin++)
        {
            _kernels[bin] = KernelOf(bin + binOffset);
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
        int lanes = ComplexLanes.Count, bins = Settings.Bins, frames = magnitude.Length / bins;

        // With room for the zeros that end a kernel.
        int plane = (BlockSamples / 2) + FramesPerFft;
        using var spectrum = new Pooled<float>(2 * plane);
        using var folded = new Pooled<float>(2 * FramesPerFft * lanes);
        using var strips = new Pooled<float>(4 * FramesPerFft * lanes);
        Span<float> re = spectrum.Span[..plane], im = spectrum.Span[plane..], strip = strips.Span;
        Span<Vector<float>> output = magnitude.AsVectors();
        re[^FramesPerFft..].Clear();
        im[^FramesPerFft..].Clear();
        _blockFft.Forward(block, re, im);
        for (int firstBin = 0; firstBin < bins; firstBin += lanes)
        {
            for (int lane = 0; lane < lanes; lane++)
            {
                Fold(_kernels[firstBin + lane], re, im, folded.Span.Slice(2 * lane * FramesPerFft, 2 * FramesPerFft));
            }

            // With the parts swapped the forward FFT acts as the inverse, and magnitudes are the same.
            for (int at = 0; at < FramesPerFft; at += lanes)
            {
                LaneSquare.Transpose(folded.Span[(FramesPerFft + at)..], 2 * FramesPerFft, strip[(2 * at * lanes)..], 2 * lanes);
                LaneSquare.Transpose(folded.Span[at..], 2 * FramesPerFft, strip[(((2 * at) + 1) * lanes)..], 2 * lanes);
            }

            ReadOnlySpan<ComplexLanes> values = _frameFft.Transform(strip.AsComplexLanes(), strip.AsComplexLanes()[FramesPerFft..]).Slice(_marginFrames, frames);
            for (int frame = 0, at = firstBin / lanes; frame < values.Length; frame++, at += bins / lanes)
            {
                output[at] = Vector.SquareRoot((values[frame].Re * values[frame].Re) + (values[frame].Im * values[frame].Im));
            }
        }
    }

    // Folding from the kernel's own start only turns the phase of each frame.
    private static void Fold(Kernel kernel, ReadOnlySpan<float> re, ReadOnlySpan<float> im, Span<float> folded)
    {
        nuint lanes = (nuint)Vector<float>.Count;
        int lines = kernel.Weights.Count;
        ref float weights = ref MemoryMarshal.GetReference(kernel.Weights.AsSpan());
        ref float real = ref MemoryMarshal.GetReference(re.Slice(kernel.FirstLine, lines));
        ref float imaginary = ref MemoryMarshal.GetReference(im.Slice(kernel.FirstLine, lines));
        ref float sums = ref MemoryMarshal.GetReference(folded[..(2 * FramesPerFft)]);
        for (nuint first = 0; first < FramesPerFft; first += 2 * lanes)
        {
            Vector<float> lowRe = default, lowIm = default, highRe = default, highIm = default;
            for (nuint line = first; line < (nuint)lines; line += FramesPerFft)
            {
                Vector<float> low = Vector.LoadUnsafe(ref weights, line), high = Vector.LoadUnsafe(ref weights, line + lanes);
                lowRe = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref real, line), low, lowRe);
                lowIm = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref imaginary, line), low, lowIm);
                highRe = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref real, line + lanes), high, highRe);
                highIm = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref imaginary, line + lanes), high, highIm);
            }

            lowRe.StoreUnsafe(ref sums, first);
            highRe.StoreUnsafe(ref sums, first + lanes);
            lowIm.StoreUnsafe(ref sums, FramesPerFft + first);
            highIm.StoreUnsafe(ref sums, FramesPerFft + first + lanes);
        }
    }

    // The response of a Hann window, this many reciprocal window lengths from its centre.
    private static double HannResponse(double lobes)
    {
        const double Nearly = 1e-6;
        if (lobes < Nearly)
        {
            return 1;
        }

        return Math.Abs(lobes - 1) < Nearly ? 0.5 : Math.Sin(Math.PI * lobes) / (Math.PI * lobes * (1 - (lobes * lobes)));
    }

    private Kernel KernelOf(double bin)
    {
        double hertz = Settings.FrequencyHz(bin), window = Settings.WindowSamples(bin);
        double centre = hertz * BlockSamples / Settings.SampleRate, linesPerLobe = BlockSamples / window;
        double gain = Math.Sqrt(2 * window / 3) * Math.Sqrt(hertz / 1000) / BlockSamples;
        int first = Math.Max(0, (int)(centre - (KernelHalfWidth * linesPerLobe))) / Lanes.Most * Lanes.Most;
        int lines = Math.Min(Lanes.RoundUp((int)(centre + (KernelHalfWidth * linesPerLobe))), BlockSamples / 2) - first;
        ArraySegment<float> weights = CacheLine.NewTable((lines + FramesPerFft - 1) / FramesPerFft * FramesPerFft);
        for (int i = 0; i < lines; i++)
        {
            weights[i] = (float)(gain * HannResponse(Math.Abs(first + i - centre) / linesPerLobe));
        }

        return new Kernel(first, weights);
    }

    /// <summary>A bin's weights for the lines of the long FFT, filled up with zeros to a whole number of folds.</summary>
    private readonly record struct Kernel(int FirstLine, ArraySegment<float> Weights);
}
