using Afp.Common;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace Afp.Server;

/// <summary>
/// Takes in request bodies, a bounded number at a time. A body goes to a temporary file before it gets a worker, so a
/// slow sender holds no core; decoders see only that stream, never a name from the client.
/// </summary>
internal sealed class Uploads(ServerOptions options) : IDisposable
{
    private readonly SemaphoreSlim _places = new(options.Workers + options.QueueLength);
    private readonly SemaphoreSlim _workers = new(options.Workers);

    /// <summary>The work gets the audio file, and its name if the body was a form.</summary>
    public async Task<T> WithAsync<T>(HttpRequest request, Func<Stream, string?, Task<T>> work)
    {
        CancellationToken aborted = request.HttpContext.RequestAborted;
        if (!await _places.WaitAsync(0, aborted).ConfigureAwait(false))
        {
            throw new RequestRefusedException(StatusCodes.Status429TooManyRequests, "the server is busy; try again shortly");
        }

        try
        {
            using FileStream file = TemporaryFile.Open();
            string? name = await ReceiveAsync(request, file, aborted).ConfigureAwait(false);
            file.Position = 0;
            await _workers.WaitAsync(aborted).ConfigureAwait(false);
            try
            {
                return await work(file, name).ConfigureAwait(false);
            }
            finally
            {
                _workers.Release();
            }
        }
        finally
        {
            _places.Release();
        }
    }

    public void Dispose()
    {
        _places.Dispose();
        _workers.Dispose();
    }

    private async Task<string?> ReceiveAsync(HttpRequest request, FileStream file, CancellationToken aborted)
    {
        try
        {
            if (request.GetTypedHeaders().ContentType is not { Boundary.HasValue: true } type)
            {
                await request.Body.CopyToAsync(file, aborted).ConfigureAwait(false);
                return null;
            }

            var form = new MultipartReader(HeaderUtilities.RemoveQuotes(type.Boundary).ToString(), request.Body);
            while (await form.ReadNextSectionAsync(aborted).ConfigureAwait(false) is { } section)
            {
                if (section.AsFileSection() is { } upload)
                {
                    await section.Body.CopyToAsync(file, aborted).ConfigureAwait(false);
                    return upload.FileName;
                }
            }

            throw new RequestRefusedException(StatusCodes.Status400BadRequest, "the form holds no file");
        }
        catch (BadHttpRequestException failure) when (failure.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw new RequestRefusedException(failure.StatusCode, $"the body is larger than the limit of {options.MostUploadBytes >> 20} MB");
        }
        catch (Exception failure) when (failure is InvalidDataException or ArgumentException or BadHttpRequestException
            || (failure is IOException && failure.Source?.StartsWith("Microsoft.AspNetCore", StringComparison.Ordinal) == true))
        {
            throw new RequestRefusedException(StatusCodes.Status400BadRequest, "the body was cut off, came too slowly or is malformed");
        }
    }
}
