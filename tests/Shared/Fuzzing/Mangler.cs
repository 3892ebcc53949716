using Afp.Augment;

namespace Afp.Tests.Shared.Fuzzing;

/// <summary>Makes a few changes to valid input, most often near its start, where the sizes and counts are.</summary>
internal static class Mangler
{
    private const int HeadBytes = 96;

    private static readonly int[] AwkwardNumbers = [0, 1, 2, 3, -1, -2, 127, 128, 255, 256, 32767, 32768, 65535, 65536, 1 << 24, int.MaxValue, int.MinValue];

    public static byte[] Mangle(byte[] valid, Random random, params string[] words)
    {
        List<byte> bytes = [.. valid];
        for (int changes = random.Next(1, 5); changes > 0 && bytes.Count > 0; changes--)
        {
            int at = random.Next(random.Chance(0.5) ? Math.Min(HeadBytes, bytes.Count) : bytes.Count);
            int length = Math.Min(random.Next(1, 17), bytes.Count - at);
            switch (random.Next(words.Length > 0 ? 14 : 10))
            {
                case 0 or 1 or 2:
                    bytes[at] ^= (byte)(1 << random.Next(8));
                    break;
                case 3 or 4 or 5:
                    Overwrite(bytes, at, BitConverter.GetBytes(random.Pick(AwkwardNumbers)).AsSpan(0, 1 << random.Next(3)));
                    break;
                case 6:
                    Overwrite(bytes, random.Next(bytes.Count), [.. bytes.GetRange(at, length)]);
                    break;
                case 7:
                    bytes.RemoveRange(at, random.Chance(0.3) ? bytes.Count - at : length);
                    break;
                case 8:
                    bytes.InsertRange(at, bytes.GetRange(at, length));
                    break;
                case 9:
                    bytes[at] = (byte)random.Next(256);
                    break;
                default:
                    bytes.InsertRange(at, Encoding.UTF8.GetBytes(random.Pick(words)));
                    break;
            }
        }

        return [.. bytes];
    }

    private static void Overwrite(List<byte> bytes, int at, ReadOnlySpan<byte> others)
    {
        for (int i = 0; i < others.Length && at + i < bytes.Count; i++)
        {
            bytes[at + i] = others[i];
        }
    }
}
