namespace Afp;

/// <summary>Where a network runs.</summary>
public enum ComputeDevice
{
    /// <summary>CUDA if this build and this machine have it, else the CPU.</summary>
    Auto,

    /// <summary>The CPU.</summary>
    Cpu,

    /// <summary>CUDA. If it cannot be used, the CPU is, with a notice.</summary>
    Cuda,
}
