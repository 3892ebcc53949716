using Afp.Augment.Sounds;
using Afp.Recognition.Searching;
using Afp.Storage;
using Afp.Storage.Writing;

namespace Afp.Training.Calibrating;

/// <summary>
/// Searches among generated pieces. They share their instruments and keep strict time, as much electronic music does,
/// so they resemble each other far more than the recordings of a query set.
/// </summary>
internal static class GeneratedTrials
{
    // Clear of the pieces that the tests and the demo play.
    private const int FirstPiece = 1000;
    private const int Tracks = 60;
    private const int Queries = 800;
    private const int TrackSeconds = 30;

    public static async Task<List<TrialSearch>> RunAsync(Detector? detector, int threads, CancellationToken cancellation)
    {
        // A third of them stay out of the catalogue.
        float[][] pieces = [.. Enumerable.Range(FirstPiece, 3 * Tracks / 2).Select(seed => GeneratedMusic.Make(seed, TrackSeconds))];
        FingerprintedTrack[] tracks = [.. pieces[..Tracks].Select((piece, number) => TrackOf(piece, number, cancellation))];
        Catalog catalog = Catalog.InMemory("the generated pieces");
        await CatalogWriter.WriteOneAsync(catalog.Reader, new Addition(tracks, FingerprintSettings.Default), Workload.Bulk, cancellation);

        TrialQuery QueryOf(int index)
        {
            int number = index % pieces.Length;
            return ClearQueries.Of(tracks.ElementAtOrDefault(number)?.Record.Track.Id, () => pieces[number], Seeds.Random(1, "generated query", index));
        }

        return await new TrialSearches(catalog, detector, threads).RunAsync(Enumerable.Range(0, Queries).Select(QueryOf), fewTracks: true, cancellation);
    }

    private static FingerprintedTrack TrackOf(float[] piece, int number, CancellationToken cancellation)
    {
        var track = new Track(TrackIds.Format((ulong)number), $"{number}", $"{number}", Artist: null, TimeSpan.FromSeconds(TrackSeconds));
        List<Peak> peaks = PeakStream.Read(new MemorySource(piece, TrialQuery.SampleRate).Fill, FingerprintSettings.Default, cancellation);
        return FingerprintedTrack.Of(track, peaks, FingerprintSettings.Default.Cqt);
    }
}
