using Afp.Audio;

namespace Afp;

/// <summary>How a <see cref="Recognizer"/> works.</summary>
public sealed record RecognizerOptions
{
    /// <summary>Whether hard queries go through the denoiser. Easy ones never do.</summary>
    public bool Denoise { get; init; } = true;

    /// <summary>A model made with afp-train, in place of the shipped one.</summary>
    public string? ModelPath { get; init; }

    /// <summary>Where the denoiser runs.</summary>
    public ComputeDevice Device { get; init; }

    /// <summary>Noise reduction for every query's audio: <c>subtract</c>, <c>wiener</c>, <c>expander</c> or <c>learned-expander</c>.</summary>
    public string? FrontEnd { get; init; }

    /// <summary>The most matches for a query.</summary>
    public int Top { get; init; } = 1;

    /// <summary>How hard each query, and each stretch of a monitored input, is searched for.</summary>
    public Effort Effort { get; init; }

    /// <summary>The least confidence of a match or an occurrence, from 0 to 1. Null means a level at which hardly any is false.</summary>
    public double? MinConfidence { get; init; }

    /// <summary>Whether ingesting decodes unchanged files too, and renews peaks that an earlier afp made. Ids and tags stay.</summary>
    public bool Rescan { get; init; }

    /// <summary>How many files are worked on at once, and how many cores a lone query may use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Hears, in one line each, of things that are no failure: a fall-back to the CPU, or a model that does not fit.</summary>
    public Action<string>? Notice { get; init; }
}

/// <summary>How a recording is monitored.</summary>
public sealed record MonitorOptions
{
    /// <summary>Also announce each occurrence as soon as it begins, with no end.</summary>
    public bool Events { get; init; }

    /// <summary>For samples with no header: <c>u8</c>, <c>s16le</c>, <c>s16be</c>, <c>s24le</c>, <c>s32le</c>, <c>f32le</c>, <c>alaw</c> or <c>mulaw</c>.</summary>
    public string? RawEncoding { get; init; }

    /// <summary>The sample rate of such samples.</summary>
    public int RawSampleRate { get; init; } = 16000;

    /// <summary>Their number of channels.</summary>
    public int RawChannels { get; init; } = 1;
}

/// <summary>How <see cref="Recognizer.QueryAsync"/> treats one query.</summary>
public sealed record QueryOptions
{
    /// <summary>The most matches. Null means <see cref="RecognizerOptions.Top"/>.</summary>
    public int? Top { get; init; }

    /// <summary>Null means <see cref="RecognizerOptions.Effort"/>.</summary>
    public Effort? Effort { get; init; }

    /// <summary>Null means <see cref="RecognizerOptions.MinConfidence"/>.</summary>
    public double? MinConfidence { get; init; }

    /// <summary>Longer audio is refused, with <see cref="AudioException.IsTooLong"/>. The default, two hours, is also the most.</summary>
    public TimeSpan Longest { get; init; } = AudioLimits.LongestInMemory;

    /// <summary>Whether to make an <see cref="Explanation"/> too.</summary>
    public bool Explain { get; init; }
}

/// <summary>How <see cref="Recognizer.AddAsync"/> treats one track.</summary>
public sealed record TrackOptions
{
    /// <summary>In place of the file's own title.</summary>
    public string? Title { get; init; }

    /// <summary>In place of the file's own artist.</summary>
    public string? Artist { get; init; }

    /// <summary>Longer audio is refused, with <see cref="AudioException.IsTooLong"/>. The default, 48 hours, is also the most.</summary>
    public TimeSpan Longest { get; init; } = AudioLimits.LongestTrack;
}
