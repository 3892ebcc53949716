using System.CommandLine;
using Afp.Audio;

namespace Afp.Training.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        var from = new Argument<string>("FROM") { Description = "A run's folder, or a checkpoint." };
        var output = new Argument<string>("OUT") { Description = "The .onnx file to write." };
        var command = new Command("export", "Write a checkpoint's network as an ONNX model for afp --model.") { from, output };
        command.SetAction(given =>
        {
            string path = given.GetRequiredValue(from);
            OutputFile.Write(given.GetRequiredValue(output), Checkpoint.Load(path).ToOnnx(), path, Path.Join(path, Checkpoint.FileName));
        });
        return command;
    }
}
