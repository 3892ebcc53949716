using System.Runtime;
using TorchSharp;

namespace Afp.Training.Native;

/// <summary>
/// Frees a step's tensors at its end, and holds the collector off until then: TorchSharp lets a temporary scalar be
/// finalized while libtorch still reads it, which kills a run at random.
/// </summary>
internal sealed class StepScope : IDisposable
{
    private const long AllowanceBytes = 96 << 20;

    private readonly bool _holdsCollector = GCSettings.LatencyMode != GCLatencyMode.NoGCRegion && GC.TryStartNoGCRegion(AllowanceBytes);
    private readonly DisposeScope _tensors = torch.NewDisposeScope();

    public void Dispose()
    {
        _tensors.Dispose();
        if (_holdsCollector && GCSettings.LatencyMode == GCLatencyMode.NoGCRegion)
        {
            GC.EndNoGCRegion();
        }
    }
}
