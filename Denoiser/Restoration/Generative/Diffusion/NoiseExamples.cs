using Afp.UserInput;

namespace Afp.Denoiser.Restoration.Generative.Diffusion;

/// <summary>A file of noise or a folder of them, and the seconds of each that hold only noise.</summary>
internal sealed record NoiseFiles(string Path, (double From, double To)? Stretch)
{
    public List<string> Paths(CancellationToken cancellation) => Directory.Exists(Path) ? AudioFiles.Require(Path, cancellation) : [Path];
}

/// <summary>Noise of the kind that is to be removed: the "inference set" of Miranda et al.</summary>
internal sealed class NoiseExamples
{
    // All are held in memory.
    private const int MostFiles = 100;
    private const double MostSeconds = 600;

    // The paper's window, of 8,194 samples at 44.1 kHz.
    private const double StretchSeconds = 0.186;
    private const int QuietStretches = 16;
    private const float LeastShareOfNoise = 0.4f;

    private readonly List<float[]> _examples;

    private NoiseExamples(IEnumerable<float[]> examples)
    {
        _examples = [.. examples.Where(example => Level.Rms(example) > 0)];
        _examples.ForEach(example => Level.SetRms(example, 1));
    }

    public static NoiseExamples Read(NoiseFiles files, int sampleRate, CancellationToken cancellation)
    {
        List<string> paths = files.Paths(cancellation);
        int count = Math.Min(paths.Count, MostFiles);
        float[] ReadOne(int index)
        {
            using AudioReader reader = AudioReader.Open(paths[(int)((long)index * paths.Count / count)], new() { Cancellation = cancellation });
            IAudioSource noise = files.Stretch is var (from, to) ? new Excerpt(reader, from, to) : reader;
            return noise.ToMono(sampleRate).ReadAll((int)(MostSeconds * sampleRate / count));
        }

        var read = new NoiseExamples(Enumerable.Range(0, count).Select(ReadOne));
        return read._examples.Count > 0 ? read : throw new UsageException($"{files.Path}: the noise is silent, or its stretch lies past the end");
    }

    /// <summary>The quietest stretches of a mono recording. One that is far below the usual noise is a lead-in or an edit, and no pause.</summary>
    public static NoiseExamples Quietest(IAudioSource recording, float noiseRms)
    {
        var loudestFirst = new PriorityQueue<float[], double>();
        float[] stretch = new float[(int)(StretchSeconds * recording.SampleRate)];
        while (recording.Fill(stretch) == stretch.Length)
        {
            if (Level.Rms(stretch) is var rms && rms > LeastShareOfNoise * noiseRms)
            {
                loudestFirst.Enqueue([.. stretch], -rms);
            }

            if (loudestFirst.Count > QuietStretches)
            {
                loudestFirst.Dequeue();
            }
        }

        return new NoiseExamples(loudestFirst.UnorderedItems.Select(item => item.Element));
    }

    /// <summary>Examples from anywhere in them, end to end. With no example, it is silence.</summary>
    public float[] Draw(int length, float rms, Random random)
    {
        float[] noise = new float[length];
        for (int filled = 0; filled < length && _examples.Count > 0;)
        {
            float[] example = _examples[random.Next(_examples.Count)];
            int start = random.Next(example.Length);
            int count = Math.Min(example.Length - start, length - filled);
            TensorPrimitives.Multiply(example.AsSpan(start, count), rms, noise.AsSpan(filled));
            filled += count;
        }

        return noise;
    }
}
