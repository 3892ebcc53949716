using System.CommandLine;
using Afp.Cli.Output;
using Afp.Server;

namespace Afp.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        var usual = new ServerOptions();
        Option<string?> urls = Options.Text("--urls", "URL", $"Where to listen; join several with ';'. Default: {usual.Urls}.");
        Option<string?> token = Options.Text("--token", "TEXT", $"Every /v1 route then needs it. Required off loopback. Default: {ServerOptions.TokenVariable}.");
        Option<string?> certificate = Options.Text("--certificate", "FILE", $"A PEM or .pfx certificate for https. A .pfx password goes in {Certificates.PasswordVariable}.");
        Option<string?> key = Options.Text("--certificate-key", "FILE", "The PEM private key, if it is a separate file.");
        Option<double?> megabytes = Options.Whole("--max-upload-mb", $"The largest body. Default: {usual.MostUploadBytes >> 20}.", 1, 16384);
        Option<double?> querySeconds = Options.Whole("--max-query-seconds", $"The longest recording. Default: {usual.LongestQuery.TotalSeconds}.", 1, 7200);
        Option<double?> trackSeconds = Options.Whole("--max-track-seconds", $"The longest track. Default: {usual.LongestTrack.TotalSeconds}.", 1, 172800);
        Option<double?> queue = Options.Whole("--max-queue", $"Uploads that may wait for a thread; more get 429. Default: {usual.QueueLength}.", 0, 10000);
        Command command = new Command("serve", "Serve the HTTP API and its web page.") { urls, token, certificate, key, megabytes, querySeconds, trackSeconds, queue, Options.Threads }
            .With(MatchingOptions.All);
        command.SetAction(async (given, cancellation) =>
        {
            var options = new ServerOptions
            {
                Urls = given.GetValue(urls) ?? usual.Urls,
                Token = (given.GetValue(token) ?? Environment.GetEnvironmentVariable(ServerOptions.TokenVariable))?.Trim(),
                CertificatePath = given.GetValue(certificate),
                CertificateKeyPath = given.GetValue(key),
                MostUploadBytes = ((long?)given.GetValue(megabytes) << 20) ?? usual.MostUploadBytes,
                LongestQuery = TimeSpan.FromSeconds(given.GetValue(querySeconds) ?? usual.LongestQuery.TotalSeconds),
                LongestTrack = TimeSpan.FromSeconds(given.GetValue(trackSeconds) ?? usual.LongestTrack.TotalSeconds),
                QueueLength = (int?)given.GetValue(queue) ?? usual.QueueLength,
                Workers = given.ThreadCount(),
            };
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            using var recognizer = new Recognizer(catalog, given.RecognizerOptions());
            await using WebServer server = await WebServer.StartAsync(catalog, recognizer, options, Terminal.Say);
            await IngestCommand.SayWarningsAsync(catalog, cancellation);
            Terminal.Say($"serving {catalog.Location} on {string.Join(" and ", server.Urls)}");
            await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        });
        return command;
    }
}
