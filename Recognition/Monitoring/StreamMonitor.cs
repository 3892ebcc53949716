using System.Runtime.CompilerServices;
using Afp.Audio;
using Afp.Fingerprint;

namespace Afp.Recognition.Monitoring;

/// <summary>Reports the occurrences in a long or live input.</summary>
internal sealed class StreamMonitor(QueryEngine engine, Request request, MonitorOptions options)
{
    /// <summary>What its occurrences name as their source.</summary>
    public string? Source { get; init; }

    /// <summary>Shared by monitors that run at once, so that they search in turn and none can starve another.</summary>
    public SemaphoreSlim? Turns { get; init; }

    /// <summary>How the input is to be read.</summary>
    public ReadOptions Reading => request.Reading with { Raw = RawFormat(options) };

    public IAsyncEnumerable<Occurrence> ReadAsync(Func<ReadOptions, AudioReader> open, CancellationToken cancellation) => RunAsync(_ =>
    {
        AudioReader reader = open(Reading with { Cancellation = cancellation });
        reader.Longest = options.Longest;
        if (reader.UnreadStreams is { } unread && Source is not null)
        {
            engine.Say(unread);
        }

        return reader;
    }, cancellation);

    /// <summary>
    /// <paramref name="open"/> is told the sample rate that is best, and gives the requested part of the input, which is
    /// disposed in the end. When this is cancelled, or the input fails, the open occurrences are still reported before it throws.
    /// </summary>
    public async IAsyncEnumerable<Occurrence> RunAsync(Func<int, IAudioSource> open, [EnumeratorCancellation] CancellationToken cancellation)
    {
        FingerprintSettings settings = await engine.ReadSettingsAsync(cancellation).ConfigureAwait(false);
        IAudioSource audio = await OnOwnThread(() => open(settings.Cqt.SampleRate)).WaitAsync(cancellation).ConfigureAwait(false);
        var windows = new AudioWindows(engine.Prepare(audio, settings), settings);
        using var tracker = new Tracker(engine, TrackerPolicy.ForMonitor(request) with { Announces = options.Events });
        Task<PlacedWindow?> reading = Task.FromResult<PlacedWindow?>(null);
        try
        {
            PlacedWindow? window;
            while (true)
            {
                reading = OnOwnThread(() => windows.Next(options.Events));
                await ((Task)reading.WaitAsync(cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                window = reading.IsCompletedSuccessfully ? reading.Result : null;
                if (window is null || cancellation.IsCancellationRequested)
                {
                    break;
                }

                foreach (Sighting sighting in await InTurnAsync(() => tracker.AdvanceAsync(window, CancellationToken.None)).ConfigureAwait(false))
                {
                    yield return ToOccurrence(sighting, settings.Cqt);
                }
            }

            PlacedWindow? last = window is { IsGlance: false } ? window : windows.Rest();
            foreach (Sighting sighting in await InTurnAsync(() => FinishAsync(tracker, last)).ConfigureAwait(false))
            {
                yield return ToOccurrence(sighting, settings.Cqt);
            }

            cancellation.ThrowIfCancellationRequested();

            // Throws if the input failed.
            await reading.ConfigureAwait(false);
        }
        finally
        {
            // The decoder must outlive a read that is still waiting.
            _ = reading.ContinueWith(_ => (audio as IDisposable)?.Dispose(), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        }
    }

    private static RawPcmFormat? RawFormat(MonitorOptions options)
    {
        if (options.RawEncoding is null)
        {
            return null;
        }

        if (!RawPcmFormat.Encodings.ContainsKey(options.RawEncoding))
        {
            throw new ArgumentException($"Unknown raw encoding '{options.RawEncoding}'.", nameof(options));
        }

        return new RawPcmFormat(options.RawEncoding, options.RawSampleRate, options.RawChannels);
    }

    private static async Task<List<Sighting>> FinishAsync(Tracker tracker, PlacedWindow? last)
    {
        List<Sighting> sightings = last is null ? [] : await tracker.AdvanceAsync(last, CancellationToken.None).ConfigureAwait(false);
        return [.. sightings, .. await tracker.FinishAsync(CancellationToken.None).ConfigureAwait(false)];
    }

    // A live stream can keep a read waiting for ever.
    private static Task<T> OnOwnThread<T>(Func<T> read) => Task.Factory.StartNew(read, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    private async Task<List<Sighting>> InTurnAsync(Func<Task<List<Sighting>>> search)
    {
        await (Turns?.WaitAsync() ?? Task.CompletedTask).ConfigureAwait(false);
        try
        {
            return await search().ConfigureAwait(false);
        }
        finally
        {
            Turns?.Release();
        }
    }

    private Occurrence ToOccurrence(Sighting sighting, CqtSettings cqt)
    {
        TimeSpan start = request.Part.Start + Units.Time(sighting.Start, cqt);
        TimeSpan? end = sighting.End is { } frame ? request.Part.Start + Units.Time(frame, cqt) : null;
        Match match = Units.ToMatch(sighting.Track, sighting.Alignment.From(sighting.Start), sighting.LogOdds, cqt);
        return new Occurrence(match with { QueryStart = start, QueryEnd = end ?? start }, start, end) { Source = Source };
    }
}
