using Afp.Denoiser.Restoration;

namespace Afp.Training.Denoising;

/// <summary>What a call does besides its codec: a narrow band, noise suppression that takes music for noise, and lost packets.</summary>
internal sealed record Telephone(Interval LostShare) : IDegradation
{
    private const double PacketSeconds = 0.02;
    private const double SuppressedShare = 0.7;

    public void Apply(Take take)
    {
        Biquad.HighPass(take.Random.Between(200, 350), take.SampleRate).Filter(take.Samples);
        Biquad.LowPass(take.Random.Between(3200, 3800), take.SampleRate).Filter(take.Samples);
        if (take.Random.Chance(SuppressedShare))
        {
            using var suppressor = new Restorer(new(take.Random.Chance(0.5) ? Methods.Wiener : Methods.Subtract));
            take.Samples = suppressor.Apply(take.Samples, take.SampleRate);
        }

        double lostShare = LostShare.Draw(take.Random);
        int packetSamples = (int)(PacketSeconds * take.SampleRate);
        for (int start = 0; start + packetSamples <= take.Samples.Length; start += packetSamples)
        {
            if (take.Random.Chance(lostShare))
            {
                take.Samples.AsSpan(start, packetSamples).Clear();
            }
        }
    }
}
