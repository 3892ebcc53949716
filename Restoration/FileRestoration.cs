using Afp.Audio;
using Afp.Common;
using Afp.Dsp;

namespace Afp.Restoration;

/// <summary>Cleans one file into another.</summary>
/// <param name="Input">The recording; <c>-</c> for standard input.</param>
/// <param name="Output">The file to write.</param>
/// <param name="NoisePath">A recording of the noise alone.</param>
/// <param name="NoiseStretch">Seconds of the input, or of that recording, that hold only noise.</param>
internal sealed record FileRestoration(string Input, string Output, string? NoisePath, (double From, double To)? NoiseStretch)
{
    public void Run(RestorationOptions options, Action<string> notice, CancellationToken cancellation)
    {
        bool piped = Input == AudioFiles.StandardInput;
        OutputFile.Check(Output, Input, NoisePath, options.ModelPath);
        AudioWriter.CheckExtension(Output);
        if (piped && NoiseStretch is not null && NoisePath is null)
        {
            throw new UsageException("a stretch of noise needs the input as a file, since it is read twice");
        }

        using var restorer = new Restorer(options, notice);
        using AudioReader input = piped ? AudioReader.Open(new StandardInput(), StandardInput.Name) : AudioReader.Open(Input);
        using AudioReader? noise = NoisePath is null && NoiseStretch is null ? null : AudioReader.Open(NoisePath ?? Input);
        Restored restored = restorer.Apply(input, NoiseStretch is var (from, to) ? new Excerpt(noise!, from, to) : noise);
        float gain = AudioWriter.Write(Output, restored.Audio, cancellation);
        if (restored.Chosen is { } chosen)
        {
            notice($"settings chosen, on average: {chosen()}");
        }

        if (options.NeedsReference && noise!.Elapsed.TotalSeconds < input.Elapsed.TotalSeconds - 0.05)
        {
            notice($"{NoisePath}: the reference ends at {noise.Elapsed.TotalSeconds:0.0} s; the rest is left as it was");
        }

        if (gain < 1)
        {
            notice($"the output was turned down by {-Level.ToDb(gain):0.0} dB so that it does not clip");
        }
    }
}
