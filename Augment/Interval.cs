namespace Afp.Augment;

/// <summary>A range from which values are drawn evenly.</summary>
internal readonly record struct Interval(double Low, double High)
{
    public static implicit operator Interval((double Low, double High) range) => new(range.Low, range.High);

    public static implicit operator Interval(double value) => new(value, value);

    public double Draw(Random random) => random.Between(Low, High);
}
