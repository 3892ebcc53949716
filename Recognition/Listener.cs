using Afp.Recognition.Judging;
using Afp.Recognition.Queries;

namespace Afp.Recognition;

/// <summary>Identifies what the microphone hears, again and again as it hears more, until that is sure.</summary>
internal sealed class Listener(QueryEngine engine, Request request)
{
    private const double FirstLookSeconds = 2;
    private const double StepSeconds = 1;

    public static TimeSpan UsualLongest { get; } = TimeSpan.FromSeconds(30);

    /// <summary>Times count from the start of the recording. If it is never sure, all of that is judged as one query.</summary>
    public async Task<IReadOnlyList<Match>> ListenAsync(TimeSpan longest, CancellationToken cancellation)
    {
        if (longest < TimeSpan.FromSeconds(1) || longest > TimeSpan.FromHours(1))
        {
            throw new UsageException("listening must last from a second to an hour");
        }

        FingerprintSettings settings = await engine.ReadSettingsAsync(cancellation).ConfigureAwait(false);
        int rate = settings.Cqt.SampleRate;
        using var microphone = new Microphone(rate, cancellation);
        engine.Logger.LogInformation("listening for up to {Seconds:0.#} s", longest.TotalSeconds);
        IAudioSource mono = microphone.ToMono(rate);
        float[] heard = new float[(int)(longest.TotalSeconds * rate)];
        double sureConfidence = AcceptanceRule.Confidence(Thresholds.SureWhileListening);
        Request strict = request with { MinConfidence = Math.Max(sureConfidence, request.MinConfidence ?? 0) };
        int count = 0;
        while (true)
        {
            // What came during the last search is taken too, so that a slow machine does not fall behind.
            double seconds = Math.Max(count == 0 ? FirstLookSeconds : StepSeconds, microphone.Waiting.TotalSeconds);
            count += mono.Fill(heard.AsSpan(count, Math.Min(heard.Length - count, (int)(seconds * rate))));
            if (count == heard.Length)
            {
                return await JudgeAllAsync(heard, rate, cancellation).ConfigureAwait(false);
            }

            int start = Math.Max(0, count - (QueryWindow.MostFrames * settings.Cqt.HopSamples));
            var latest = new MemorySource(heard.AsMemory(start..count), rate);
            IReadOnlyList<Match> matches = await new Identifier(engine, strict).IdentifyAsync(latest, recent: null, cancellation).ConfigureAwait(false);
            if (matches.Count > 0)
            {
                return [.. matches.Select(match => Delayed(match, TimeSpan.FromSeconds(Math.Round((double)start / rate, 2))))];
            }
        }
    }

    private static Match Delayed(Match match, TimeSpan delay) => match with
    {
        Offset = TimeSpan.FromSeconds(Math.Round((match.Offset - (delay * match.Tempo)).TotalSeconds, 2)),
        QueryStart = match.QueryStart + delay,
        QueryEnd = match.QueryEnd + delay,
    };

    private Task<IReadOnlyList<Match>> JudgeAllAsync(float[] heard, int rate, CancellationToken cancellation)
    {
        if (!heard.AsSpan().ContainsAnyExcept(0f))
        {
            engine.Logger.LogWarning("the microphone gave only silence; it may be muted");
        }

        return new Identifier(engine, request).IdentifyAsync(new MemorySource(heard, rate), recent: null, cancellation);
    }
}
