namespace Afp.Recognition.Judging;

/// <summary>Every bar that a place's odds are held against, as the natural log of the odds that it is right.</summary>
internal static class Thresholds
{
    /// <summary>A monitor keeps checking a place that is this faint, since the next windows may bear it out.</summary>
    public const double WorthFollowing = -5;

    /// <summary>A place between two bins that reaches this on a borrowed map is judged again, on the detector's own.</summary>
    public const double WorthDenoising = -3;

    /// <summary>Above this, a place is more likely right than wrong.</summary>
    public const double Likely = 0;

    /// <summary>A match is reported from here up. It is a confidence of 0.8.</summary>
    public const double Accepted = 1.386;

    /// <summary>From here up, a search skips its remaining stages.</summary>
    public const double Sure = 5;

    /// <summary>Comparing follows the waves from such a place. An hour has hundreds of windows, and none should give a false one.</summary>
    public const double WorthComparing = 5;

    /// <summary>Listening stops here, at a confidence of 0.999. It looks again every second, and each look is a chance of a false match.</summary>
    public const double SureWhileListening = 6.907;

    /// <summary>A monitor reports a play from here up. A day has ten thousand windows, and none should give a false play.</summary>
    public const double Played = 8;

    /// <summary>On the raw map alone, no wrong place in the calibration came near this. So no later, noisier stage may lower such odds.</summary>
    public const double Obvious = 10;

    /// <summary>Comparing reports a stretch on its odds alone, where noise or a codec has left too little of the waves.</summary>
    public const double SharedWithoutWaves = 12;

    /// <summary>What a place gains when a monitor checks it again, because it was not picked as the best of a whole catalogue.</summary>
    public const double KnownPlaceBonus = 2.5;

    /// <summary>How much more a monitor asks of a preview window, because those are short and there are many.</summary>
    public const double PreviewPenalty = 2;

    /// <summary>A sure track that fills under half of the query ranks as one that is this much less sure.</summary>
    public const double PartialPenalty = 3;
}
