using System.Runtime.CompilerServices;
using Afp.Audio;
using Afp.Fingerprint;

namespace Afp.Recognition.Monitoring;

/// <summary>Reports the occurrences in a long or live input.</summary>
internal sealed class StreamMonitor(QueryEngine engine, Request request, MonitorOptions options)
{
    /// <summary>When it is cancelled, or the input fails, the open occurrences are still reported before it throws.</summary>
    public async IAsyncEnumerable<Occurrence> RunAsync(Func<ReadOptions, AudioReader> open, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var how = new ReadOptions { Raw = RawFormat(options) };
        FingerprintSettings settings = await engine.ReadSettingsAsync().ConfigureAwait(false);
        AudioReader reader = await Task.Run(() => open(how), cancellation).WaitAsync(cancellation).ConfigureAwait(false);
        reader.Longest = null;
        var windows = new AudioWindows(engine.Prepare(reader, settings), settings);
        using var tracker = new Tracker(engine, TrackerPolicy.ForMonitor(request) with { Announces = options.Events });
        Task<PlacedWindow?> reading = Task.FromResult<PlacedWindow?>(null);
        try
        {
            PlacedWindow? window;
            while (true)
            {
                reading = ReadOnOwnThread(windows);
                await ((Task)reading.WaitAsync(cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                window = reading.IsCompletedSuccessfully ? reading.Result : null;
                if (window is null || cancellation.IsCancellationRequested)
                {
                    break;
                }

                foreach (Sighting sighting in await tracker.AdvanceAsync(window, CancellationToken.None).ConfigureAwait(false))
                {
                    yield return ToOccurrence(sighting, settings.Cqt);
                }
            }

            PlacedWindow? last = window is { IsGlance: false } ? window : windows.Rest();
            foreach (Sighting sighting in await FinishAsync(tracker, last).ConfigureAwait(false))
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
            _ = reading.ContinueWith(_ => reader.Dispose(), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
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

    private static Occurrence ToOccurrence(Sighting sighting, CqtSettings cqt)
    {
        Match match = Units.ToMatch(sighting.Track, sighting.Alignment.From(sighting.Start), sighting.LogOdds, cqt);
        match = match.HeardIn(sighting.Start, sighting.End ?? sighting.Start, cqt);
        TimeSpan? end = sighting.End is { } frame ? Units.Time(frame, cqt) : null;
        return new Occurrence(match, Units.Time(sighting.Start, cqt), end);
    }

    // A live stream can keep a read waiting for ever.
    private Task<PlacedWindow?> ReadOnOwnThread(AudioWindows windows) =>
        Task.Factory.StartNew(() => windows.Next(options.Events), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
