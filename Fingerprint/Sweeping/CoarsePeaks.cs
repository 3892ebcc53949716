using System.Numerics.Tensors;
using System.Runtime.Intrinsics;

namespace Afp.Fingerprint.Sweeping;

/// <summary>A track as the coarse sweep reads it: the bins of its six leading notes in each column of half a second.</summary>
internal sealed class CoarsePeaks
{
    public const int ColumnFrames = 32;
    public const int NotesPerColumn = 6;

    /// <summary>Fills a column that has too few notes. No peak has this bin.</summary>
    public const byte Rest = byte.MaxValue;

    private readonly byte[] _bins;

    private CoarsePeaks(byte[] bins) => _bins = bins;

    public int Columns => _bins.Length / NotesPerColumn;

    public ReadOnlySpan<byte> Of(int column) => _bins.AsSpan(column * NotesPerColumn, NotesPerColumn);

    /// <summary>Takes a track's peaks a column at a time.</summary>
    internal sealed class Builder
    {
        // A query's map holds little of what lasts throughout, so a note counts less if it sounded in the last few seconds.
        private const float HeldDiscount = 0.7f;
        private const float ForgottenShare = 0.2f;

        // Spreads the usual sums of weights over a byte.
        private const float MeritSteps = 20;

        private readonly List<byte> _bins = [];
        private readonly float[] _weights = new float[Rest + 1];
        private readonly float[] _recentWeights = new float[Rest + 1];
        private readonly byte[] _sounding = new byte[Rest + 2];
        private int _soundingCount;

        public void Add(byte bin, float weight)
        {
            // Without a branch, since about every other peak repeats a bin.
            _sounding[_soundingCount] = bin;
            _soundingCount += _weights[bin] == 0 ? 1 : 0;
            _weights[bin] += weight;
        }

        public void EndColumn()
        {
            // Each lane is a note's merit and then its bin, the best first.
            Vector128<ushort> leaders = Vector128.Create((ushort)Rest);
            foreach (byte bin in _sounding.AsSpan(0, _soundingCount))
            {
                float merit = MeritSteps * (_weights[bin] - (HeldDiscount * _recentWeights[bin]));
                int steps = float.ConvertToIntegerNative<int>(float.ClampNative(merit, 1, byte.MaxValue));
                leaders = Insert(leaders, (ushort)((steps << 8) | bin));
            }

            for (int note = 0; note < NotesPerColumn; note++)
            {
                _bins.Add((byte)leaders[note]);
            }

            TensorPrimitives.Lerp<float>(_recentWeights, _weights, ForgottenShare, _recentWeights);
            Array.Clear(_weights);
            _soundingCount = 0;
        }

        public CoarsePeaks Finish() => new([.. _bins]);

        // A lane keeps its value if that is larger; else it takes the new one, or its upper neighbour's if that is pushed down too.
        private static Vector128<ushort> Insert(Vector128<ushort> descending, ushort value)
        {
            Vector128<ushort> above = Vector128.Shuffle(descending, Vector128.Create((ushort)0, 0, 1, 2, 3, 4, 5, 6)).WithElement(0, ushort.MaxValue);
            return Vector128.Max(descending, Vector128.Min(above, Vector128.Create(value)));
        }
    }
}
