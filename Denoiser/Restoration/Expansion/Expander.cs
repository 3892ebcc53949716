using Afp.Denoiser.Restoration.Spectral;

namespace Afp.Denoiser.Restoration.Expansion;

/// <summary>
/// The multi-band expander of Steinmetz et al.: each Bark band is turned down as it falls towards the noise. Linked
/// channels share one gain, which keeps the stereo image still.
/// </summary>
internal sealed class Expander(StftShape shape, IExpanderControl control, int channels, bool linked) : IGainRule
{
    public const int Bands = 27;

    // Deeper than this, a band would take too long to come back.
    private const double DeepestDb = -40;

    private readonly BarkBands _bands = new(shape, Bands);
    private readonly float[][] _noiseDb = StftFrame.Planes(linked ? 1 : channels, Bands);
    private readonly float[][] _gainDb = StftFrame.Planes(linked ? 1 : channels, Bands);

    public double LookAheadSeconds => control.LookAheadSeconds;

    /// <summary>The channels that steer one of <paramref name="rows"/> rows of gains.</summary>
    public static ReadOnlySpan<float[]> SideChain(float[][] channels, int row, int rows) => rows == 1 ? channels : channels.AsSpan(row % channels.Length, 1);

    public void Observe(StftFrame upcoming) => control.Observe(upcoming);

    public void Decide(FrameAt frames, float[][] gains)
    {
        ExpanderSettings settings = control.Next(_noiseDb);
        double attack = Memory(settings.AttackMs), release = Memory(settings.ReleaseMs);
        Span<float> values = stackalloc float[Bands];
        for (int row = 0; row < _gainDb.Length; row++)
        {
            _bands.Levels(SideChain(frames(0).Power, row, _gainDb.Length), values);
            for (int band = 0; band < Bands; band++)
            {
                double target = Math.Max(DeepestDb, settings.GainDb(values[band] - _noiseDb[row][band] - settings.ThresholdDb));
                _gainDb[row][band] = (float)double.Lerp(target, _gainDb[row][band], target <= _gainDb[row][band] ? attack : release);
                values[band] = Level.FromDb(_gainDb[row][band] + settings.MakeupDb);
            }

            _bands.Spread(values, gains[row]);
        }

        for (int channel = _gainDb.Length; channel < gains.Length; channel++)
        {
            gains[0].CopyTo(gains[channel], 0);
        }
    }

    // The times are those from 10% to 90% of a change.
    private double Memory(double milliseconds) => Math.Exp(-Math.Log(9) * shape.HopSeconds * 1000 / milliseconds);
}
