namespace Afp.Denoiser.Restoration.Spectral;

/// <summary>
/// The fingerprint denoiser's gain, carried from its CQT to the STFT: its mask or, if it has none, its denoised CQT
/// over the noisy one. It never boosts. Frequencies outside the CQT take the gain of its ends.
/// </summary>
internal sealed class UNetGain : IGainRule
{
    private const int BlockFrames = 2048;
    private const int EdgeBins = 6;

    // A frame is silent if it is no louder than sixteen-bit dither, and 50 dB under the loudest.
    private const float DitherMagnitude = 5e-4f;
    private const float SilenceShare = 3e-3f;

    private readonly StftShape _shape;
    private readonly UNetDenoiser _denoiser;
    private readonly CqtStream _stream;
    private readonly float[] _places;
    private readonly List<float> _held = [];
    private readonly float[] _row;
    private float[] _gains = [];
    private long _firstHeld;
    private long _firstGain;
    private long _frame;
    private bool _ended;

    public UNetGain(IAudioSource sameAudio, StftShape shape, UNetDenoiser denoiser)
    {
        (_shape, _denoiser, _row) = (shape, denoiser, new float[denoiser.Cqt.Bins + 2]);
        _stream = new CqtStream(Cqt.For(denoiser.Cqt), sameAudio.ToMono(denoiser.Cqt.SampleRate).Fill);
        _places = [.. Enumerable.Range(0, shape.Bins).Select(bin =>
            (float)Math.Clamp(1 + (denoiser.Cqt.BinsPerOctave * Math.Log2(bin * shape.BinHz / denoiser.Cqt.LowestHz)), 0, Bins + 0.999))];
    }

    public double LookAheadSeconds => 0;

    private int Bins => _denoiser.Cqt.Bins;

    public void Observe(StftFrame upcoming)
    {
    }

    public void Decide(FrameAt frames, float[][] gains)
    {
        double centreSeconds = (++_frame - (StftShape.Overlap / 2.0)) * _shape.HopSeconds;
        long wanted = Math.Max(0, (long)Math.Round(centreSeconds * _denoiser.Cqt.FramesPerSecond()));
        while (wanted >= _firstGain + (_gains.Length / Bins) && DenoiseNextBlock())
        {
        }

        ReadOnlySpan<float> own = _gains.AsSpan((int)Math.Min((wanted - _firstGain) * Bins, _gains.Length - Bins), Bins);
        own.CopyTo(_row.AsSpan(1));
        (_row[0], _row[^1]) = (TensorPrimitives.Max(own[..EdgeBins]), TensorPrimitives.Average(own[^EdgeBins..]));
        for (int bin = 0; bin < _places.Length; bin++)
        {
            int below = (int)_places[bin];
            gains[0][bin] = float.Lerp(_row[below], _row[below + 1], _places[bin] - below);
        }

        Array.ForEach(gains, channel => gains[0].CopyTo(channel, 0));
    }

    private bool DenoiseNextBlock()
    {
        int context = _denoiser.RoundToStride(_denoiser.ReachFrames + Evidence.ReachFrames);
        long first = _firstGain + (_gains.Length / Bins), end = first + _denoiser.RoundToStride(BlockFrames);
        float[] block = new float[Cqt.For(_denoiser.Cqt).FramesPerBlock * Bins];
        while (!_ended && _firstHeld + (_held.Count / Bins) < end + context)
        {
            int count = _stream.ReadBlock(block);
            _held.AddRange(block.AsSpan(0, count * Bins));
            _ended = count == 0;
        }

        end = Math.Min(end, _firstHeld + (_held.Count / Bins));
        if (end <= first)
        {
            return false;
        }

        _firstGain = first;
        _gains = HeldGains()[((int)(first - _firstHeld) * Bins)..((int)(end - _firstHeld) * Bins)];

        int dropped = (int)Math.Max(0, end - context - _firstHeld);
        _held.RemoveRange(0, dropped * Bins);
        _firstHeld += dropped;
        return true;
    }

    // After silence, the network takes the onset of the noise for music. So it is shown only the frames that sound.
    private float[] HeldGains()
    {
        float[][] frames = [.. _held.Chunk(Bins)];
        float[] loudest = Array.ConvertAll(frames, frame => TensorPrimitives.Max<float>(frame));
        float silence = Math.Min(DitherMagnitude, SilenceShare * loudest.Max());
        int[] sounding = [.. Enumerable.Range(0, frames.Length).Where(frame => loudest[frame] >= silence)];

        using Spectrogram magnitude = Spectrogram.Of([.. sounding.SelectMany(frame => frames[frame])], Bins);
        using Denoised denoised = _denoiser.Denoise(magnitude, sound: default, magnitude.Frames);
        float[] gains = new float[_held.Count];
        Array.Fill(gains, 1);
        for (int at = 0; at < magnitude.Values.Length; at++)
        {
            float gain = denoised.Mask?.Values[at] ?? (denoised.Magnitude.Values[at] / (magnitude.Values[at] + 1e-20f));
            gains[(sounding[at / Bins] * Bins) + (at % Bins)] = Math.Clamp(gain, 0, 1);
        }

        return gains;
    }
}
