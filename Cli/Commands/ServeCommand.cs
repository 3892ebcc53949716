using Afp.Recognition;
using Afp.Server;

namespace Afp.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create()
    {
        var usual = new ServerOptions();
        Option<string?> urls = OptionKinds.Text("--urls", "URL", $"Where to listen; join several with ';'. Default: {usual.Urls}.");
        Option<string?> token = OptionKinds.Text("--token", "TEXT", $"Every /v1 route then needs it. Required off loopback. Default: {ServerOptions.TokenVariable}, or else a key for this run is printed.");
        Option<string?> certificate = OptionKinds.Text("--certificate", "FILE", $"A PEM or .pfx certificate for https. A .pfx password goes in {KeyedCertificate.PasswordVariable}.");
        Option<string?> key = OptionKinds.Text("--certificate-key", "FILE", "The PEM private key, if it is a separate file.");
        Option<int?> megabytes = OptionKinds.Whole("--max-upload-mb", $"The largest body. Default: {usual.MostUploadBytes >> 20}.", 1, 16384);
        Option<int?> querySeconds = OptionKinds.Whole("--max-query-seconds", $"The longest recording. Default: {usual.LongestQuery.TotalSeconds}.", 1, 7200);
        Option<int?> trackSeconds = OptionKinds.Whole("--max-track-seconds", $"The longest track. Default: {usual.LongestTrack.TotalSeconds}.", 1, 172800);
        Option<int?> recordingSeconds = OptionKinds.Whole(
            "--max-recording-seconds", $"The longest recording to monitor or compare. Default: {usual.LongestRecording.TotalSeconds}.", 1, 172800);
        Option<int?> queue = OptionKinds.Whole("--max-queue", $"Uploads that may wait for a thread; more get 429. Default: {usual.QueueLength}.", 0, 10000);
        Command command = new Command("serve", "Serve the HTTP API and its web page.")
            .With(urls, token, certificate, key, megabytes, querySeconds, trackSeconds, recordingSeconds, queue, Options.Threads)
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
                LongestRecording = TimeSpan.FromSeconds(given.GetValue(recordingSeconds) ?? usual.LongestRecording.TotalSeconds),
                QueueLength = given.GetValue(queue) ?? usual.QueueLength,
                Workers = given.ThreadCount(),
            };

            // Queries, new tracks and long recordings each have workers of their own.
            Workers.MakeRoomFor(3 * options.Workers);
            await using Catalog catalog = await given.OpenCatalogAsync(cancellation);
            using var recognizer = new Recognizer(catalog, given.RecognizerOptions());
            await using WebServer server = await WebServer.StartAsync(catalog, recognizer, options, Messages.Logger);
            await catalog.SayWarningsAsync(cancellation);
            Messages.Say($"serving {catalog.Location} on {string.Join(" and ", server.Urls)}");
            if (server.RunKey is not null)
            {
                Messages.SayWithSecrets($"the page, with this run's key for managing tracks: {server.Urls.First()}/#key={server.RunKey}");
            }

            await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        });
        return command;
    }
}
