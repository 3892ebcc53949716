namespace Afp.Augment;

/// <summary>One kind of damage. It adds no delay, and draws only from the take's generator.</summary>
internal interface IDegradation
{
    void Apply(Take take);
}
