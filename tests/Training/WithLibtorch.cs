using Afp.Training.Native;

namespace Afp.Tests.TrainingTests;

/// <summary>Tests that call libtorch run alone, so that no other test sets off the collector in the middle of a step.</summary>
[CollectionDefinition(Name, DisableParallelization = true)]
public sealed class WithLibtorch
{
    public const string Name = "libtorch";

    internal static void Need()
    {
        Skip.If(OperatingSystem.IsMacOS() != (RuntimeInformation.ProcessArchitecture == Architecture.Arm64), "there is no libtorch for this platform");
        Libtorch.Load();
    }

    internal static StepScope Step()
    {
        Need();
        return new StepScope();
    }
}
