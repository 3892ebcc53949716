using Afp.Training.Denoising;

namespace Afp.Training.Commands;

internal static class ExportCommand
{
    private static readonly Argument<string> From = new("FROM") { Description = "A run's folder, or a checkpoint." };
    private static readonly Argument<string> Output = new("OUT") { Description = "The .onnx file to write." };
    private static readonly Option<bool> Half = OptionKinds.Flag("--half", "Store the weights in 16 bits, which halves the file.");

    private static readonly Option<bool> EightBit = OptionKinds.Flag(
        "--eight-bit", "Make a light U-Net or a detector run in 8 bits, which is faster. It reads the run's music again.");

    private static readonly Option<double?> Floor = OptionKinds.Number(
        "--peak-floor", "In evaluations, a peak with less chance than this does not count. Default: 0.5 after peak-tversky, else 0.", 0, 1);

    public static Command Create() =>
        new Command("export", "Write a checkpoint's network as an ONNX model for afp --model.")
            .With(From, Output, Floor, Half, EightBit)
            .Running((given, cancellation) => Task.Run(() => Run(given, cancellation), cancellation));

    private static void Run(ParseResult given, CancellationToken cancellation)
    {
        if (given.GetValue(Half) && given.GetValue(EightBit))
        {
            throw new UsageException("give --half or --eight-bit, not both");
        }

        string path = given.GetRequiredValue(From);
        Checkpoint run = Checkpoint.Load(path);
        byte[] onnx = run.ToOnnx(given.GetValue(Floor), given.GetValue(Half));
        byte[] model = given.GetValue(EightBit) ? InEightBits(run, onnx, cancellation) : onnx;
        OutputFile.Write(given.GetRequiredValue(Output), model, path, Path.Join(path, Checkpoint.FileName));
    }

    private static byte[] InEightBits(Checkpoint run, byte[] onnx, CancellationToken cancellation) =>
        run.Denoiser is { Network.Style: UNetStyle.Light or UNetStyle.Detector } recipe
            ? EightBitExport.ToOnnx(recipe, onnx, TrainingData.Load(run.Data, run.MusicRate(), cancellation))
            : throw new UsageException("--eight-bit is for the styles light and detector");
}
