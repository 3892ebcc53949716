using System.Numerics.Tensors;
using Afp.Augment.Steps;
using Afp.Evaluation.Experiments;

namespace Afp.Training.Denoising;

/// <summary>A real recording, and the clean music that was playing.</summary>
internal sealed record PairFiles(string Recording, string Reference);

/// <summary>Real recordings in step with their references, in stretches, of which some are held out for validation.</summary>
internal sealed class PairBank
{
    // Each stretch is aligned alone: two clocks drift apart, and a recording may skip or stop.
    private const int StretchSeconds = 20;
    private const int ShortestSeconds = 3;

    private readonly Stretch[] _stretches;
    private readonly ILookup<bool, Stretch> _byHeldOut;

    private PairBank(Stretch[] stretches)
    {
        _stretches = stretches;
        _byHeldOut = stretches.Index().ToLookup(entry => MusicBank.IsHeldOut(entry.Index), entry => entry.Item);
    }

    public double Minutes => _stretches.Sum(stretch => (double)stretch.Clean.Length) / Trial.SampleRate / 60;

    /// <summary>The clean side of each stretch, in an order that holds the same ones out.</summary>
    public IReadOnlyList<Half[]> Music => [.. _stretches.Select(stretch => stretch.Clean)];

    public static PairBank Load(IReadOnlyList<PairFiles> pairs, int sampleRate, CancellationToken cancellation)
    {
        if (pairs.Count > 0 && sampleRate != Trial.SampleRate)
        {
            throw new UsageException($"--pair needs a model that works at {Trial.SampleRate} Hz");
        }

        return new PairBank([.. pairs.SelectMany(pair => Align(pair, cancellation))]);
    }

    public bool Has(bool forValidation) => _byHeldOut.Contains(forValidation);

    /// <summary>Both sides are played at one speed, so that a few pairs sound like many.</summary>
    public Performance Draw(int length, double speed, bool forValidation, Random random)
    {
        Stretch stretch = random.Pick<Stretch>([.. _byHeldOut[forValidation]]);
        int needed = (int)(length * speed) + 2;
        int count = Math.Min(needed, stretch.Clean.Length);
        int start = random.Next(stretch.Clean.Length - count + 1);
        float[] Play(Half[] side)
        {
            float[] excerpt = new float[needed];
            TensorPrimitives.ConvertToSingle(side.AsSpan(start, count), excerpt);
            return SpeedChange.Resample(excerpt, speed)[..length];
        }

        return new Performance(Play(stretch.Clean), Play(stretch.Heard));
    }

    private static List<Stretch> Align(PairFiles pair, CancellationToken cancellation)
    {
        float[] reference = AudioReader.ReadMono(pair.Reference, Trial.SampleRate, cancellation: cancellation);
        float[] recording = AudioReader.ReadMono(pair.Recording, Trial.SampleRate, cancellation: cancellation);
        int count = Math.Max(1, (int)Math.Round((double)recording.Length / Trial.SampleRate / StretchSeconds));
        int length = recording.Length / count;
        var stretches = new List<Stretch>();
        for (int index = 0; index < count; index++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (PairAligner.Align(reference, recording[(index * length)..((index + 1) * length)]) is { } aligned)
            {
                stretches.Add(new Stretch(MusicBank.Compact(aligned.Pair.Clean), MusicBank.Compact(aligned.Pair.Degraded)));
            }
        }

        stretches.RemoveAll(stretch => Math.Min(stretch.Clean.Length, stretch.Heard.Length) < ShortestSeconds * Trial.SampleRate);
        return stretches.Count > 0 ? stretches : throw new AudioException(pair.Recording, $"no {ShortestSeconds} s of it can be aligned with {pair.Reference}");
    }

    private sealed record Stretch(Half[] Clean, Half[] Heard);
}
