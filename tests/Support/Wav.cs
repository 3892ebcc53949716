namespace Afp.Tests.Support;

/// <summary>Writes WAV bytes without the product's writer.</summary>
internal static class Wav
{
    public static byte[] Of(float[] samples, int sampleRate = Music.Rate, int channels = 1, int bits = 16, bool isFloat = false, uint? statedBytes = null, string title = null)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write("RIFF\0\0\0\0WAVEfmt \u0010\0\0\0"u8);
        writer.Write((short)(isFloat ? 3 : 1));
        writer.Write((short)channels);
        writer.Write(sampleRate);
        writer.Write(sampleRate * channels * bits / 8);
        writer.Write((short)(channels * bits / 8));
        writer.Write((short)bits);
        if (title is not null)
        {
            byte[] text = [.. Encoding.UTF8.GetBytes(title), .. new byte[2 - (Encoding.UTF8.GetByteCount(title) % 2)]];
            writer.Write([.. "LIST"u8, .. BitConverter.GetBytes(text.Length + 12), .. "INFOINAM"u8, .. BitConverter.GetBytes(text.Length), .. text]);
        }

        writer.Write("data"u8);
        writer.Write(statedBytes ?? (uint)(samples.Length * bits / 8));
        double scale = Math.Pow(2, bits - 1);
        foreach (float sample in samples)
        {
            long whole = (long)Math.Clamp(Math.Round(sample * scale), -scale, scale - 1) + (bits == 8 ? 128 : 0);
            writer.Write(!isFloat ? BitConverter.GetBytes(whole) : bits == 32 ? BitConverter.GetBytes(sample) : BitConverter.GetBytes((double)sample), 0, bits / 8);
        }

        bytes.Position = 4;
        writer.Write((int)bytes.Length - 8);
        return bytes.ToArray();
    }
}

/// <summary>Bytes that cannot seek and arrive in odd pieces, as from a pipe.</summary>
internal sealed class Pipe(byte[] bytes) : MemoryStream(bytes)
{
    public override bool CanSeek => false;

    public override int Read(byte[] buffer, int offset, int count) => base.Read(buffer, offset, Math.Min(count, 1001));
}
