using System.IO.Hashing;

namespace Afp.Augment;

/// <summary>Gives every piece of work its own generator, so that results do not depend on threads or order.</summary>
internal static class Seeds
{
    // Random's streams for neighbouring seeds are correlated, so the parts are hashed first.
    public static Random Random(long seed, string purpose, long number = 0) =>
        new((int)XxHash3.HashToUInt64(MemoryMarshal.AsBytes($"{purpose}/{number}".AsSpan()), seed));

    public static double Between(this Random random, double low, double high) => low + ((high - low) * random.NextDouble());

    public static double BetweenLog(this Random random, double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static T Pick<T>(this Random random, IReadOnlyList<T> items) => items[random.Next(items.Count)];

    /// <summary>White noise of unit variance, close to Gaussian.</summary>
    public static float[] WhiteNoise(this Random random, int length)
    {
        float[] noise = new float[length];
        ulong state = (ulong)random.NextInt64() | 1;
        for (int i = 0; i < length; i++)
        {
            state ^= state << 13;
            state ^= state >> 7;
            state ^= state << 17;
            noise[i] = ((short)state + (short)(state >> 16) + (short)(state >> 32) + (short)(state >> 48) + 2) / 37837f;
        }

        return noise;
    }
}
