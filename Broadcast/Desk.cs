using System.Threading.Channels;
using Afp.Broadcast.Listening;
using Afp.Recognition;
using Afp.Recognition.Monitoring;
using Microsoft.Extensions.Logging;

namespace Afp.Broadcast;

/// <summary>Monitors several sources at once. Each is read on a thread of its own, and they search in turn, so none holds up another.</summary>
internal sealed class Desk : IDisposable
{
    private const int MostStreams = 1000;

    private readonly Recognizer _recognizer;
    private readonly MonitorOptions _options;
    private readonly Channel<MonitorResult> _results = Channel.CreateUnbounded<MonitorResult>();
    private readonly CancellationTokenSource _stop;
    private readonly SemaphoreSlim _turns;

    // Files can wait, and any number may be named.
    private readonly SemaphoreSlim _filePlaces;

    private Desk(Recognizer recognizer, MonitorOptions options, CancellationToken cancellation)
    {
        _recognizer = recognizer;
        _options = options;
        _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        _turns = new SemaphoreSlim(recognizer.Options.Threads);
        _filePlaces = new SemaphoreSlim(recognizer.Options.Threads);
        Workers.MakeRoomFor(recognizer.Options.Threads);
    }

    public static async IAsyncEnumerable<MonitorResult> RunAsync(
        Recognizer recognizer, string[] sources, MonitorOptions options, [EnumeratorCancellation] CancellationToken cancellation)
    {
        if (sources.Count(Web.LooksLikeUrl) > MostStreams)
        {
            throw new UsageException($"at most {MostStreams:N0} URLs can be monitored at once");
        }

        await recognizer.RefuseEmptyCatalogAsync(cancellation).ConfigureAwait(false);
        ExplainDigests(sources, recognizer.Engine.Logger);
        using var desk = new Desk(recognizer, options, cancellation);
        Task all = desk.FollowAllAsync(sources);
        try
        {
            await foreach (MonitorResult result in desk._results.Reader.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
            {
                yield return result;
            }

            await all.ConfigureAwait(false);
        }
        finally
        {
            await desk._stop.CancelAsync().ConfigureAwait(false);
            await all.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    public void Dispose()
    {
        _stop.Dispose();
        _turns.Dispose();
        _filePlaces.Dispose();
    }

    // Only the user knows which URL a digest stands for, and then only by its place in the command.
    private static void ExplainDigests(string[] sources, ILogger logger)
    {
        string[] names = Array.ConvertAll(sources, Disk.ShownName);
        ILookup<string, string> namesakes = names.ToLookup(name => name.Split("?~")[0]);
        foreach ((int index, string name) in names.Index().Where(name => namesakes[name.Item.Split("?~")[0]].Distinct().Count() > 1))
        {
            logger.LogInformation("input {Number} is called {Name}", index + 1, name);
        }
    }

    private async Task FollowAllAsync(string[] sources)
    {
        try
        {
            await Task.WhenAll(sources.Select(source => Task.Run(() => FollowAsync(source)))).ConfigureAwait(false);
        }
        finally
        {
            _results.Writer.Complete();
        }
    }

    private async Task FollowAsync(string source)
    {
        string name = Disk.ShownName(source);
        try
        {
            StreamMonitor monitor = _recognizer.NewMonitor(_options, name, _turns);
            List<Uri> links = Playlists.LinksOf(source, name);
            await foreach (Occurrence occurrence in (links.Count > 0 ? OnAirAsync(monitor, links) : InFileAsync(monitor, source)).ConfigureAwait(false))
            {
                _results.Writer.TryWrite(new MonitorResult(name, occurrence, Error: null));
            }
        }
        catch (AudioException failure)
        {
            _results.Writer.TryWrite(new MonitorResult(name, Occurrence: null, failure.Message));
        }
        catch
        {
            // Any other failure, such as the catalogue's, is that of all.
            await _stop.CancelAsync().ConfigureAwait(false);
            throw;
        }
    }

    private async IAsyncEnumerable<Occurrence> InFileAsync(StreamMonitor monitor, string source)
    {
        var file = InputFile.Named(source);

        // A pipe has no bytes, and may be live.
        SemaphoreSlim? places = Disk.StampOf(file.Path) is { Bytes: > 0 } ? _filePlaces : null;
        await (places?.WaitAsync(_stop.Token) ?? Task.CompletedTask).ConfigureAwait(false);
        try
        {
            await foreach (Occurrence occurrence in monitor.ReadAsync(file.Open, _stop.Token).ConfigureAwait(false))
            {
                yield return occurrence;
            }
        }
        finally
        {
            places?.Release();
        }
    }

    private async IAsyncEnumerable<Occurrence> OnAirAsync(StreamMonitor monitor, List<Uri> links)
    {
        TimeProvider clock = _recognizer.Options.Clock;
        var status = new Status(monitor.Source!, _recognizer.Engine.Logger, clock);
        using var station = new Station(links, status, clock, monitor.Reading, _stop.Token);
        await foreach (Occurrence occurrence in monitor.RunAsync(station.Open, _stop.Token).ConfigureAwait(false))
        {
            yield return station.Log.Stamp(occurrence);
        }
    }
}
