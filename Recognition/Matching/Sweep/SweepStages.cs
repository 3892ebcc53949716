namespace Afp.Recognition.Matching.Sweep;

/// <summary>The stages that nominate by passing over the whole catalogue.</summary>
internal static class SweepStages
{
    /// <summary>Past this size a sweep takes seconds and over a gigabyte of memory, so only the deep effort makes one.</summary>
    public const double LargestUsualHours = 5000;

    /// <summary>The same for <see cref="Club"/>, which sweeps once for each speed.</summary>
    public const double LargestClubHours = 100;

    /// <summary>The faintest and shortest recordings, unchanged. It also shows the query's rivals.</summary>
    public static SearchStage Unchanged { get; } = new(MapKind.Learned, new SweepNominator(_ => [Guess.Unchanged]) { Places = new(Least: 100, PerHour: 0.4) })
    {
        SurveysRivals = true,
    };

    /// <summary>Faint recordings at any speed from two thirds to one and a half, or with a DJ's key and tempo.</summary>
    public static SearchStage Skim { get; } = new(MapKind.Learned, new SkimNominator(cqt => [.. Guess.Speeds(cqt, Guess.VideoFactor), .. Guess.KeysOnFader(cqt)])
    {
        Places = new(Least: 60, PerHour: 0.3),
    })
    {
        Suits = search => search.Window.Frames >= SkimNominator.ShortestFrames,
    };

    /// <summary>Recordings that are cut and joined anew, or that drift.</summary>
    public static SearchStage Pieces { get; } = new(MapKind.Learned, new PieceNominator())
    {
        Suits = search => search.Window is { Frames: >= 2 * PieceNominator.ProbeFrames, Rivals: not null } && search.Window.Rule.JudgesPieces(),
    };

    /// <summary>Faint recordings within the range of a DJ's pitch fader.</summary>
    public static SearchStage Club { get; } = new(MapKind.Learned, new SweepNominator(cqt => Guess.Speeds(cqt, Guess.FaderFactor)) { Places = new(Least: 60, PerHour: 0.4) });

    /// <summary>Faint recordings at any other speed from two thirds to one and a half.</summary>
    public static SearchStage FarSpeed { get; } = new(MapKind.Learned, new SweepNominator(cqt => Guess.Speeds(cqt, Guess.VideoFactor, beyond: Guess.FaderFactor))
    {
        Places = new(Least: 100, PerHour: 0.4),
    });
}
