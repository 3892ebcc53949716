namespace Afp.Augment.Steps;

/// <summary>Applies a step with some probability.</summary>
internal sealed record Sometimes(double Probability, IDegradation Step) : IDegradation
{
    public void Apply(Take take)
    {
        if (take.Random.Chance(Probability))
        {
            Step.Apply(take);
        }
    }
}

/// <summary>Applies one of two steps.</summary>
internal sealed record Either(IDegradation First, double FirstProbability, IDegradation Second) : IDegradation
{
    public void Apply(Take take) => (take.Random.Chance(FirstProbability) ? First : Second).Apply(take);
}
