using Afp.UserInput;

namespace Afp.Augment;

/// <summary>What was done to one file.</summary>
internal sealed record AugmentedFile(string Input, string Output, string Preset, IReadOnlyList<Drawn> Drawn, string? Error);

/// <summary>Degrades a file or a folder, keeping each file's sample rate and channels.</summary>
internal sealed class FileAugmenter(Chain chain, SoundLibrary sounds, long seed)
{
    private const int MostSamples = 1 << 29;

    /// <summary>Pairs every input with its output, and refuses any plan that would replace an input.</summary>
    public List<(InputFile Input, string Output, string SeedName)> Plan(string input, string output, CancellationToken cancellation)
    {
        if (!Directory.Exists(input))
        {
            output = Directory.Exists(output) ? Path.Join(output, Path.ChangeExtension(Path.GetFileName(input), ".wav")) : output;
            OutputFile.Check(output, [input, .. sounds.Paths]);
            AudioWriter.CheckExtension(output);
            return [(new InputFile(input), output, "")];
        }

        if (File.Exists(output))
        {
            throw new AudioException(output, "the output for a folder must be a folder");
        }

        List<InputFile> files = [.. AudioFiles.Expand([input], CueSheets.None, cancellation)];
        HashSet<string> inputs = [.. files.Select(file => file.Path).Concat(sounds.Paths).Select(Links.Resolve)];
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return [.. files.Select(file =>
        {
            string relative = Path.GetRelativePath(input, file.Path), name = Path.ChangeExtension(relative, ".wav");
            for (int copy = 2; !taken.Add(name); copy++)
            {
                name = Path.ChangeExtension(relative, $".{copy}.wav");
            }

            string target = Path.Join(output, name);
            return inputs.Contains(Links.Resolve(target))
                ? throw new AudioException(target, "the output would replace an input; choose another folder")
                : (file, target, relative.Replace('\\', '/'));
        })];
    }

    public AugmentedFile Run(InputFile input, string output, string seedName, CancellationToken cancellation)
    {
        try
        {
            using AudioReader reader = input.Open(new() { Cancellation = cancellation });
            int channels = reader.Channels;
            reader.Longest = TimeSpan.FromSeconds(Math.Min(AudioLimits.LongestInMemory.TotalSeconds, MostSamples / channels / reader.SampleRate));
            float[] samples = reader.ReadAll(), plane = new float[samples.Length / channels], result = [];
            IReadOnlyList<Drawn> drawn = [];
            for (int channel = 0; channel < channels; channel++)
            {
                // The same draws for every channel: one room and one noise, as a listener would meet them.
                Interleaving.Extract(samples, channel, channels, plane);
                Take take = chain.Run(plane, reader.SampleRate, sounds, Seeds.Random(seed, seedName));
                result = channel == 0 ? new float[take.Samples.Length * channels] : result;
                Interleaving.Insert(take.Samples, channel, channels, result);
                drawn = take.Log;
            }

            float gain = AudioWriter.Write(output, new MemorySource(result, reader.SampleRate, channels), cancellation);
            return new(input.Path, output, chain.Name, gain < 1 ? [.. drawn, new("headroom", "gainDb", Dsp.Level.ToDb(gain))] : drawn, null);
        }
        catch (AudioException failure)
        {
            return new(input.Path, output, chain.Name, [], failure.Message);
        }
    }
}
