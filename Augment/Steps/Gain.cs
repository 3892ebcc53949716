namespace Afp.Augment.Steps;

internal sealed record Gain(Interval GainDb) : IDegradation
{
    public void Apply(Take take) => TensorPrimitives.Multiply(take.Samples, Level.FromDb(take.Draw("gain", "gainDb", GainDb)), take.Samples);
}
