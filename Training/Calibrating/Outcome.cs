using Afp.Recognition.Judging;

namespace Afp.Training.Calibrating;

/// <summary>What a rule makes of some searches.</summary>
/// <param name="Known">Searches whose track was in the catalogue.</param>
/// <param name="Found">Those of them that name it.</param>
/// <param name="Searches">All searches.</param>
/// <param name="False">Those that name another track.</param>
internal sealed record Outcome(int Known, int Found, int Searches, int False)
{
    public static Outcome Of(List<TrialSearch> trials, AcceptanceRule rule)
    {
        bool IsAccepted(Sample sample) => !sample.IsMomentary && rule.LogOdds(sample.Observation) >= Thresholds.Accepted;

        Sample? Answer(TrialSearch trial) => trial.Samples.Where(IsAccepted).MaxBy(sample => rule.LogOdds(sample.Observation));

        Sample[] answers = [.. trials.Select(Answer).OfType<Sample>()];
        return new Outcome(trials.Count(trial => trial.CanMatch), answers.Count(answer => answer.IsRight), trials.Count, answers.Count(answer => !answer.IsRight));
    }

    public override string ToString() => $"it finds {Found} of {Known} queries, and names a wrong track for {False} of {Searches}";
}
