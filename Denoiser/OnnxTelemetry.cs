namespace Afp.Denoiser;

/// <summary>Left to itself, ONNX Runtime writes a device id in the home folder and reports to its maker.</summary>
internal static class OnnxTelemetry
{
    private const string Variable = "ORT_DISABLE_TELEMETRY";

    /// <summary>Call this before anything of ONNX Runtime, which reads the variable once, as it loads.</summary>
    public static void TurnOff()
    {
        Environment.SetEnvironmentVariable(Variable, "1");
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        // On Unix, .NET keeps a copy of the environment, and native code does not see it.
        if (SetEnv(CString(Variable), CString("1"), overwrite: 1) != 0)
        {
            throw new InsufficientMemoryException();
        }
    }

    private static byte[] CString(string text) => System.Text.Encoding.ASCII.GetBytes(text + '\0');

    [DllImport("libc", EntryPoint = "setenv")]
    private static extern int SetEnv(byte[] name, byte[] value, int overwrite);
}
