using Afp.Audio;
using Afp.Audio.Wav;
using Afp.Augment;

namespace Afp.Tests.Shared.Fuzzing;

/// <summary>Rounds for WAV files and for chains of degradations.</summary>
internal static class FileFuzzing
{
    private const int Rate = 8000;
    private const int AdpcmBlockBytes = 256;

    private static readonly SoundLibrary Sounds = new();

    // Whole numbers, floats, A-law, mu-law, and Microsoft's and IMA's ADPCM.
    private static readonly (int Tag, int Bits)[] Encodings = [(1, 8), (1, 16), (1, 24), (1, 32), (3, 32), (3, 64), (6, 8), (7, 8), (2, 4), (17, 4)];

    private static readonly string[] Steps =
    [
        """{"type": "high-pass", "cutoffHz": [0, 150]}""", """{"type": "low-pass", "cutoffHz": [2400, 3000]}""", """{"type": "small-speaker", "drive": 1}""",
        """{"type": "gain", "gainDb": [-5, 5], "probability": 0.3}""", """{"type": "clip", "share": [0, 0.01]}""", """{"type": "noise", "snrDb": -5}""",
        """{"type": "automatic-gain", "releaseSeconds": 0.5}""", """{"type": "codec", "bandwidthHz": 3000}""", """{"type": "room"}""",
        """{"type": "speed", "factor": 1.1}""", """{"type": "tempo", "factor": [0.9, 1]}""", """{"type": "pitch", "semitones": 2}""",
    ];

    public static Task Wav(Random random)
    {
        byte[] bytes = Mangler.Mangle(ValidWav(random), random, "data", "fmt ", "LIST", "fact", "JUNK", "ds64", "id3 ");
        if (IsForFfmpeg(bytes))
        {
            return Task.CompletedTask;
        }

        using AudioReader reader = AudioReader.Open(new MemoryStream(bytes), "fuzzed.wav", new() { IsHashed = true });
        float[] samples = reader.ToMono(Rate).ReadAll();
        reader.ReadTags();
        return Array.TrueForAll(samples, float.IsFinite) ? Task.CompletedTask : throw new WrongAnswerException("a sample is not a number");
    }

    public static Task Chain(Random random)
    {
        string valid = $$"""{"name": "mine", "steps": [{{random.Pick(Steps)}}, {{random.Pick(Steps)}}]}""";
        byte[] bytes = Mangler.Mangle(Encoding.UTF8.GetBytes(valid), random, "null", "[]", "{}", "\"", "-", "0", "9", "e9", "e-9", "e400", "\\ud800", "\\n", ",", "/*");
        Chain chain = ChainFile.Parse(Encoding.UTF8.GetString(bytes), "fuzzed");
        float[] samples = chain.Run(random.WhiteNoise(Rate / 4), Rate, Sounds, random).Samples;
        return Array.TrueForAll(samples, float.IsFinite) ? Task.CompletedTask : throw new WrongAnswerException("a sample is not a number");
    }

    // That is not afp's parser, and starting it would take most of the time.
    private static bool IsForFfmpeg(byte[] bytes)
    {
        using var stream = new MemoryStream(bytes);
        try
        {
            return !WavHeader.Starts(bytes) || WavDecoders.Open(stream, WavHeader.Read(stream)) is null;
        }
        catch (Exception failure) when (failure is IOException or InvalidDataException)
        {
            return false;
        }
    }

    private static byte[] ValidWav(Random random)
    {
        byte[] sound = new byte[8 * AdpcmBlockBytes];
        random.NextBytes(sound);
        byte[] tags = Chunk("LIST", [.. "INFO"u8, .. Chunk("INAM", [.. "Title\0"u8])]);
        byte[][] chunks = [Chunk("fmt ", Format(random)), tags, Chunk("fact", BitConverter.GetBytes(1000)), Chunk("data", sound)];
        if (random.Chance(0.3))
        {
            random.Shuffle(chunks);
        }

        bool isLarge = random.Chance(0.2);
        byte[] sizes = isLarge ? Chunk("ds64", [.. new byte[8], .. BitConverter.GetBytes((long)sound.Length), .. new byte[12]]) : [];
        return Chunk(isLarge ? "RF64" : "RIFF", [.. "WAVE"u8, .. sizes, .. chunks.SelectMany(chunk => chunk)]);
    }

    private static byte[] Format(Random random)
    {
        (int tag, int bits) = random.Pick(Encodings);
        int channels = random.Next(1, 3);
        int blockBytes = bits == 4 ? AdpcmBlockBytes : channels * bits / 8;
        bool isExtensible = bits > 4 && random.Chance(0.3);
        int[] extra = (isExtensible, tag) switch
        {
            (true, _) => [bits, 3, 0, tag, 0, 0, 0x10, 0x80, 0xAA00, 0x3800, 0x719B],
            (_, 2) => [(2 * ((blockBytes / channels) - 7)) + 2, 7, 256, 0, 512, -256, 0, 0, 192, 64, 240, 0, 460, -208, 392, -232],
            (_, 17) => [(2 * ((blockBytes / channels) - 4)) + 1],
            _ => [],
        };
        int[] words = [isExtensible ? 0xFFFE : tag, channels, Rate, 0, Rate * blockBytes, 0, blockBytes, bits, 2 * extra.Length, .. extra];
        return [.. words.SelectMany(word => BitConverter.GetBytes((ushort)word))];
    }

    private static byte[] Chunk(string name, byte[] body) => [.. Encoding.ASCII.GetBytes(name), .. BitConverter.GetBytes(body.Length), .. body];
}
