namespace Afp.Training.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        var from = new Argument<string>("FROM") { Description = "A run's folder, or a checkpoint." };
        var output = new Argument<string>("OUT") { Description = "The .onnx file to write." };
        Option<double?> floor = OptionKinds.Number(
            "--peak-floor", "In evaluations, a peak with less chance than this does not count. Default: 0.5 after peak-tversky, else 0.", 0, 1);
        Option<bool> half = OptionKinds.Flag("--half", "Store the weights in 16 bits, which halves the file.");
        var command = new Command("export", "Write a checkpoint's network as an ONNX model for afp --model.") { from, output, floor, half };
        command.SetAction(given =>
        {
            string path = given.GetRequiredValue(from);
            byte[] onnx = Checkpoint.Load(path).ToOnnx(given.GetValue(floor), given.GetValue(half));
            OutputFile.Write(given.GetRequiredValue(output), onnx, path, Path.Join(path, Checkpoint.FileName));
        });
        return command;
    }
}
