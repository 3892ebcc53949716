namespace Afp.Audio.Parts;

/// <summary>Chooses what to hear of a file that has several audio streams, if the user has not.</summary>
internal static class StreamChoice
{
    // An unused track of a recorder or an editor holds zeros, or their dither.
    private const double SilenceDb = -80;

    /// <summary>The numbers of the streams to hear together. Null stands for the one that a player would choose.</summary>
    /// <param name="tracks">The file's streams.</param>
    /// <param name="open">Decodes one of them from its start.</param>
    /// <param name="cancellation">Stops the reading of a long silent stream.</param>
    public static int?[] Of(SoundTracks tracks, Func<int?, Decoding> open, CancellationToken cancellation)
    {
        T Ask<T>(int? number, Func<IAudioSource, T> question, T ifUnreadable)
        {
            try
            {
                using Decoding decoding = open(number);
                return question(decoding.Samples);
            }
            catch (InvalidDataException)
            {
                return ifUnreadable;
            }
        }

        int?[] all = [.. Enumerable.Range(0, Math.Min(tracks.Count, AudioLimits.MostChannels)).Cast<int?>()];
        if (tracks.MayBeChannels && all.All(number => Ask(number, samples => samples.Channels == 1, ifUnreadable: false)))
        {
            return all;
        }

        return [all.Prepend(null).FirstOrDefault(number => Ask(number, samples => HasSound(samples, cancellation), ifUnreadable: false))];
    }

    private static bool HasSound(IAudioSource source, CancellationToken cancellation)
    {
        float[] samples = new float[SoundFrame.UsualSamples];
        while (source.Read(samples) is > 0 and int count)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Level.Rms(samples.AsSpan(0, count)) > Level.FromDb(SilenceDb))
            {
                return true;
            }
        }

        return false;
    }
}
