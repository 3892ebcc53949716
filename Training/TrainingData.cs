using Afp.Training.Denoising;

namespace Afp.Training;

/// <summary>The folders and files that a run reads.</summary>
internal sealed record DataFolders(IReadOnlyList<string> Music, Dictionary<SoundKind, string?> Sounds)
{
    public IReadOnlyList<PairFiles> Pairs { get; init; } = [];
}

/// <summary>What examples are made from.</summary>
internal sealed record TrainingData(MusicBank Music, SoundLibrary Sounds, PairBank? Pairs = null)
{
    /// <summary>Without a folder of music, that of the pairs serves.</summary>
    public static TrainingData Load(DataFolders folders, int sampleRate, CancellationToken cancellation)
    {
        SoundLibrary sounds = SoundLibrary.FromFolders(folders.Sounds, cancellation);
        PairBank pairs = PairBank.Load(folders.Pairs, sampleRate, cancellation);
        if (folders.Music.Count == 0 && pairs.Music.Count < 2)
        {
            throw new UsageException("one short pair is too little to train on; add another --pair, or --music DIR");
        }

        MusicBank music = folders.Music.Count > 0 ? MusicBank.Load(folders.Music, sampleRate, cancellation) : new MusicBank(pairs.Music);
        return new TrainingData(music, sounds, folders.Pairs.Count > 0 ? pairs : null);
    }
}
