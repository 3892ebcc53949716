using System.Net;
using System.Security.Cryptography;
using System.Threading.Channels;
using Afp.Broadcast;
using Afp.Recognition;
using Microsoft.Extensions.Logging;

namespace Afp;

/// <summary>
/// Posts occurrences to a URL, at least once each, in the Standard Webhooks form. They wait in memory and go in order, so
/// sending never blocks. Each is tried for a day.
/// </summary>
public sealed class Webhook : IAsyncDisposable
{
    private const int MostWaiting = 100_000;
    private const string SecretPrefix = "whsec_";

    // After this many refusals a message goes to the back, so that one that the receiver cannot take holds up no other.
    private const int RefusalsPerTurn = 5;

    private static readonly TimeSpan LongestTried = TimeSpan.FromDays(1);

    private readonly Uri _url;
    private readonly byte[]? _key;
    private readonly ILogger _logger;
    private readonly TimeProvider _clock;
    private readonly HttpClient _client = new(new SocketsHttpHandler { AllowAutoRedirect = false }) { Timeout = Web.Patience };
    private readonly Channel<Message> _waiting = Channel.CreateBounded<Message>(MostWaiting);
    private readonly Backoff _backoff = new(longest: TimeSpan.FromMinutes(1));
    private readonly CancellationTokenSource _stop = new();
    private readonly Task _delivering;
    private int _unsettled;
    private int _undelivered;
    private string? _trouble;

    /// <param name="url">An http or https URL. Redirects are not followed.</param>
    /// <param name="secret">Signs each message. It is base64, usually behind <c>whsec_</c>; any other text is taken as it is.</param>
    /// <param name="notice">Hears the same as a logger, a line at a time, if there is none.</param>
    /// <param name="logger">Hears when deliveries fail and go on again, and of each message that is given up, with its JSON.</param>
    /// <param name="clock">Dates the messages, and times the retries.</param>
    public Webhook(string url, string? secret = null, Action<string>? notice = null, ILogger? logger = null, TimeProvider? clock = null)
    {
        _url = Web.Resolve(url) ?? throw new UsageException("a webhook must be an http or https URL");
        _key = string.IsNullOrWhiteSpace(secret) ? null : KeyOf(secret.Trim());
        _logger = logger ?? new LineLogger(notice);
        _clock = clock ?? TimeProvider.System;
        _delivering = Task.Run(DeliverAllAsync);
    }

    /// <summary>How many messages have been given up.</summary>
    public int Undelivered => _undelivered;

    /// <summary>Queues an occurrence, and returns at once.</summary>
    public void Send(Occurrence occurrence)
    {
        Interlocked.Increment(ref _unsettled);
        Queue(new Message($"msg_{Guid.NewGuid():N}", occurrence.ToJson(), _clock.GetUtcNow()));
    }

    /// <summary>Waits until nothing is left to deliver, or until none has been delivered for as long as <paramref name="patience"/>.</summary>
    public async Task FlushAsync(TimeSpan patience, CancellationToken cancellationToken = default)
    {
        DateTimeOffset deadline = _clock.GetUtcNow() + patience;
        int left = Volatile.Read(ref _unsettled);
        while (left > 0 && _clock.GetUtcNow() < deadline)
        {
            await Task.Delay(TimeSpan.FromMilliseconds(20), _clock, cancellationToken).ConfigureAwait(false);
            int before = left;
            left = Volatile.Read(ref _unsettled);
            deadline = left < before ? _clock.GetUtcNow() + patience : deadline;
        }
    }

    /// <summary>Gives up whatever is still waiting.</summary>
    public async ValueTask DisposeAsync()
    {
        if (!_waiting.Writer.TryComplete())
        {
            return;
        }

        await _stop.CancelAsync().ConfigureAwait(false);
        await _delivering.ConfigureAwait(false);
        _client.Dispose();
        _stop.Dispose();
    }

    private static byte[] KeyOf(string secret)
    {
        bool hasPrefix = secret.StartsWith(SecretPrefix, StringComparison.Ordinal);
        string text = hasPrefix ? secret[SecretPrefix.Length..].TrimEnd('=') : secret;
        string padded = hasPrefix ? text.PadRight((text.Length + 3) / 4 * 4, '=') : text;
        byte[] key = new byte[padded.Length];
        if (Convert.TryFromBase64String(padded, key, out int length) && length > 0)
        {
            return key[..length];
        }

        return hasPrefix ? throw new UsageException($"the webhook's secret is not base64 behind its {SecretPrefix}") : Encoding.UTF8.GetBytes(secret);
    }

    private void Queue(Message message)
    {
        if (!_waiting.Writer.TryWrite(message))
        {
            GiveUp(message);
        }
    }

    private async Task DeliverAllAsync()
    {
        await foreach (Message message in _waiting.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            try
            {
                await DeliverAsync(message).ConfigureAwait(false);
            }
            catch (OperationCanceledException)
            {
                GiveUp(message);
            }
        }
    }

    private async Task DeliverAsync(Message message)
    {
        for (int refusals = 0; refusals < RefusalsPerTurn;)
        {
            if (_clock.GetUtcNow() - message.Made > LongestTried)
            {
                GiveUp(message);
                return;
            }

            (HttpStatusCode? status, string? trouble) = await PostAsync(message).ConfigureAwait(false);
            Note(trouble);
            if (trouble is null)
            {
                _backoff.Reset();
                Interlocked.Decrement(ref _unsettled);
                return;
            }

            refusals += status is null ? 0 : 1;
            await Task.Delay(_backoff.Next(), _clock, _stop.Token).ConfigureAwait(false);
        }

        Queue(message);
    }

    private async Task<(HttpStatusCode? Status, string? Trouble)> PostAsync(Message message)
    {
        _stop.Token.ThrowIfCancellationRequested();
        try
        {
            using HttpRequestMessage request = RequestOf(message);
            using HttpResponseMessage response = await _client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, _stop.Token).ConfigureAwait(false);
            return (response.StatusCode, response.IsSuccessStatusCode ? null : Web.Describe(response.StatusCode));
        }
        catch (Exception failure) when (failure is HttpRequestException or OperationCanceledException && !_stop.IsCancellationRequested)
        {
            return (null, Web.Describe(failure));
        }
        catch (HttpRequestException)
        {
            throw new OperationCanceledException(_stop.Token);
        }
    }

    private HttpRequestMessage RequestOf(Message message)
    {
        long timestamp = _clock.GetUtcNow().ToUnixTimeSeconds();
        var request = new HttpRequestMessage(HttpMethod.Post, _url) { Content = new ByteArrayContent(Encoding.UTF8.GetBytes(message.Json)) };
        request.Content.Headers.ContentType = new("application/json");
        request.Headers.Authorization = Web.BasicAuthorization(_url);
        request.Headers.Add("User-Agent", Web.UserAgent);
        request.Headers.Add("webhook-id", message.Id);
        request.Headers.Add("webhook-timestamp", $"{timestamp}");
        if (_key is not null)
        {
            byte[] signature = HMACSHA256.HashData(_key, Encoding.UTF8.GetBytes($"{message.Id}.{timestamp}.{message.Json}"));
            request.Headers.Add("webhook-signature", $"v1,{Convert.ToBase64String(signature)}");
        }

        return request;
    }

    private void Note(string? trouble)
    {
        if (trouble != _trouble)
        {
            Say(trouble is null ? LogLevel.Information : LogLevel.Warning, trouble is null ? "it takes messages again" : $"{trouble}; trying again");
        }

        _trouble = trouble;
    }

    private void GiveUp(Message message)
    {
        Interlocked.Increment(ref _undelivered);
        Interlocked.Decrement(ref _unsettled);
        Say(LogLevel.Error, $"not delivered: {message.Json}");
    }

    // A webhook's path is often its secret.
    private void Say(LogLevel level, string news) => _logger.Log(level, "webhook at {Host}: {News}", _url.Authority, news);

    private sealed record Message(string Id, string Json, DateTimeOffset Made);
}
