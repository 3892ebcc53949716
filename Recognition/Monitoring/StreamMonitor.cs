using System.Runtime.CompilerServices;
using Afp.Audio;
using Afp.Fingerprint;

namespace Afp.Recognition.Monitoring;

/// <summary>Reports the occurrences in a long or live input.</summary>
internal sealed class StreamMonitor(QueryEngine engine, MonitorOptions options)
{
    /// <summary>When it is cancelled, or the input fails, the open occurrences are still reported before it throws.</summary>
    public async IAsyncEnumerable<Occurrence> RunAsync(Func<RawPcmFormat?, AudioReader> open, [EnumeratorCancellation] CancellationToken cancellation)
    {
        RawPcmFormat? raw = options.RawEncoding is null ? null : RawPcmFormat.Encodings.ContainsKey(options.RawEncoding)
            ? new RawPcmFormat(options.RawEncoding, options.RawSampleRate, options.RawChannels)
            : throw new ArgumentException($"Unknown raw encoding '{options.RawEncoding}'.", nameof(open));
        FingerprintSettings settings = await engine.ReadSettingsAsync().ConfigureAwait(false);
        AudioReader reader = await Task.Run(() => open(raw), cancellation).WaitAsync(cancellation).ConfigureAwait(false);
        reader.Longest = null;
        var windows = new AudioWindows(engine.Prepare(reader, settings), settings);
        using var tracker = new Tracker(engine, TrackerPolicy.ForMonitor with { Announces = options.Events });
        Task<PlacedWindow?> reading = Task.FromResult<PlacedWindow?>(null);
        try
        {
            for (bool more = true; more;)
            {
                // A live stream can keep a read waiting for ever, so it gets a thread of its own.
                reading = Task.Factory.StartNew(() => windows.Next(options.Events), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
                await ((Task)reading.WaitAsync(cancellation)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
                PlacedWindow? window = reading.IsCompletedSuccessfully ? reading.Result : null;
                more = window is not null && !cancellation.IsCancellationRequested;
                window = more || window is { IsGlance: false } ? window : windows.Rest();
                List<Sighting> sightings = window is null ? [] : await tracker.AdvanceAsync(window, CancellationToken.None).ConfigureAwait(false);
                foreach (Sighting sighting in more ? sightings : [.. sightings, .. tracker.Finish()])
                {
                    yield return new Occurrence(
                        QueryEngine.ToMatch(sighting.Track, sighting.Alignment.From(sighting.Start), sighting.LogOdds, settings.Cqt),
                        QueryEngine.Time(sighting.Start, settings.Cqt), sighting.End is { } end ? QueryEngine.Time(end, settings.Cqt) : null);
                }
            }

            cancellation.ThrowIfCancellationRequested();
            await reading.ConfigureAwait(false);
        }
        finally
        {
            // The decoder must outlive a read that is still waiting.
            _ = reading.ContinueWith(_ => reader.Dispose(), CancellationToken.None, TaskContinuationOptions.ExecuteSynchronously, TaskScheduler.Default);
        }
    }
}
