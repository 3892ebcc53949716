namespace Afp.Evaluation.FrontEnds;

/// <summary>What stands between a degraded recording and its peaks. Each is one row of an evaluation.</summary>
internal interface IFrontEnd : IDisposable
{
    string Name { get; }

    /// <summary>How to identify through it.</summary>
    RecognizerOptions Options { get; }

    Analysis Analyse(float[] samples, FingerprintSettings settings);
}
