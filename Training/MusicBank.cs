using System.Numerics.Tensors;

namespace Afp.Training;

/// <summary>Training music, held in memory at half precision and split by track, so that validation hears no track that training did.</summary>
internal sealed class MusicBank
{
    private const long MostSamples = 2L << 30;
    private const int ValidationEvery = 16;
    private const double ShortestSeconds = 3;

    private readonly Half[][] _training;
    private readonly Half[][] _validation;

    public MusicBank(IReadOnlyList<Half[]> tracks)
    {
        if (tracks.Count < 2)
        {
            throw new UsageException($"training needs at least two tracks of {ShortestSeconds} s or more: one is held out for validation");
        }

        _validation = [.. tracks.Where((_, index) => IsHeldOut(index))];
        _training = [.. tracks.Where((_, index) => !IsHeldOut(index))];
    }

    public (int Training, int Validation) TrackCounts => (_training.Length, _validation.Length);

    public long TrainingSamples => _training.Sum(track => (long)track.Length);

    public static bool IsHeldOut(int trackIndex) => trackIndex % ValidationEvery == 1;

    /// <summary>A library too large for memory gives the same length from the start of every track. Unreadable files are reported and left out.</summary>
    public static MusicBank Load(IEnumerable<string> folders, int sampleRate, CancellationToken cancellation)
    {
        List<string> paths = [.. folders.SelectMany(folder => AudioFiles.Require(folder, cancellation))];
        int longest = (int)Math.Clamp(2 * MostSamples / paths.Count, 20L * sampleRate, 1800L * sampleRate);
        return new([.. paths.AsParallel().AsOrdered().WithCancellation(cancellation).Select(path =>
        {
            try
            {
                return Compact(AudioReader.ReadMono(path, sampleRate, longest, cancellation));
            }
            catch (AudioException failure)
            {
                Messages.Say(failure.Message);
                return [];
            }
        }).Where(track => track.Length >= ShortestSeconds * sampleRate)]);
    }

    public static Half[] Compact(ReadOnlySpan<float> samples)
    {
        float rms = Level.Rms(samples);
        float[] levelled = new float[rms > 0 ? samples.Length : 0];
        Half[] compact = new Half[levelled.Length];
        TensorPrimitives.Multiply(samples[..levelled.Length], 0.1f / rms, levelled);
        TensorPrimitives.ConvertToHalf(levelled, compact);
        return compact;
    }

    /// <summary>The first <paramref name="share"/> of each track that is not held out.</summary>
    public IEnumerable<float[]> TrainingTracks(double share) => _training.Select(track =>
    {
        float[] samples = new float[(int)(share * track.Length)];
        TensorPrimitives.ConvertToSingle(track.AsSpan(0, samples.Length), samples);
        return samples;
    });

    /// <summary>An excerpt that is not a pause, at an RMS of 0.1.</summary>
    public float[] Draw(int length, bool forValidation, Random random)
    {
        float[] excerpt = new float[length];
        for (int attempt = 0; attempt < 20 && Level.Rms(excerpt) < 0.02; attempt++)
        {
            Half[] track = random.Pick(forValidation ? _validation : _training);
            int count = Math.Min(length, track.Length);
            Array.Clear(excerpt);
            TensorPrimitives.ConvertToSingle(track.AsSpan(random.Next(track.Length - count + 1), count), excerpt);
        }

        TensorPrimitives.Multiply(excerpt, 0.1f / (Level.Rms(excerpt) + 1e-9f), excerpt);
        return excerpt;
    }
}
