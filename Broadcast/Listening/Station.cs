namespace Afp.Broadcast.Listening;

/// <summary>One network source. On a thread of its own it connects, decodes and reconnects, whatever the search is doing.</summary>
internal sealed class Station(List<Uri> links, Status status, TimeProvider clock, ReadOptions reading, CancellationToken cancellation) : IDisposable
{
    private const int BlocksPerSecond = 4;

    private readonly CancellationTokenSource _stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private bool _isBehind;

    public AirLog Log { get; } = new();

    /// <summary>Starts it. The audio ends with the wanted part or with a recording; a live stream's never does.</summary>
    public IAudioSource Open(int sampleRate)
    {
        CancellationToken stop = _stop.Token;
        var audio = new AirAudio(sampleRate, Log, clock, stop);
        new Thread(() => Run(audio, stop)) { IsBackground = true, Name = "station" }.Start();
        return new Excerpt(audio, reading.Part.Start.TotalSeconds, reading.Part.End?.TotalSeconds ?? double.PositiveInfinity);
    }

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
    }

    private void Run(AirAudio audio, CancellationToken stop)
    {
        try
        {
            using var web = new Web(links[0], clock, stop);
            Receive(web, audio);
            audio.End(status.HasHeard ? null : new AudioException(status.Name, status.Cause ?? "it holds no audio"));
        }
        catch (Exception failure)
        {
            audio.End(failure is IOException ? new AudioException(status.Name, Status.CauseOf(failure), failure) : failure);
        }
    }

    private void Receive(Web web, AirAudio audio)
    {
        var pacer = new Pacer(audio.SampleRate);
        var tuner = new Tuner(web, status, reception => Hear(reception, pacer, audio)) { IsRaw = reading.Raw is not null };
        DateTimeOffset began = clock.GetUtcNow();

        // A source that has played is worth waiting for, whatever it says now. One that has not gets only the time that was asked for.
        bool IsWorthRetrying(IOException failure) =>
            status.HasHeard ? !tuner.HasFinished(links) : failure is not UnusableSourceException && !(clock.GetUtcNow() - began > reading.Part.End);

        while (true)
        {
            try
            {
                tuner.Play(links);
                Put(pacer.Flush(), audio);
                return;
            }
            catch (IOException failure) when (IsWorthRetrying(failure))
            {
                Put(pacer.Flush(), audio);
                web.Pause(status.GoDown(failure));
            }
        }
    }

    private void Hear(Reception reception, Pacer pacer, AirAudio audio)
    {
        Put(pacer.Begin(reception, clock.GetUtcNow()), audio);
        ReadOptions uncut = reading with { Part = new FilePart(reading.Part.Stream), IsLive = reception.IsLive, Cancellation = cancellation };
        using AudioReader reader = AudioReader.Open(reception.Bytes, status.Name, uncut);
        reader.Longest = null;
        IAudioSource mono = reader.ToMono(audio.SampleRate);
        float[] samples = new float[audio.SampleRate / BlocksPerSecond];
        while (mono.Fill(samples) is > 0 and int count)
        {
            status.Hear(samples.AsSpan(0, count), audio.SampleRate);
            Put(pacer.Add(samples[..count], clock.GetUtcNow()), audio);
        }
    }

    private void Put(AirBlock? block, AirAudio audio)
    {
        if (block is not { Samples.Length: > 0 })
        {
            return;
        }

        // A source that is faster than live fills the queue too, but with blocks that are not yet due.
        bool isBehind = audio.IsFull && block.Jitter is not null && block.Time < clock.GetUtcNow();
        if (isBehind && !_isBehind)
        {
            status.Say("this machine is not keeping up with it");
        }

        _isBehind |= isBehind;
        audio.Put(block);
    }
}
