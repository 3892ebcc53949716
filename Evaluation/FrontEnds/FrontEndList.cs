using System.Collections.ObjectModel;
using Afp.Denoiser.Restoration;
using Afp.UserInput;
using Microsoft.Extensions.Logging;

namespace Afp.Evaluation.FrontEnds;

/// <summary>The front ends that a user named, and their own models, which are named after their files.</summary>
internal sealed class FrontEndList : Collection<IFrontEnd>, IDisposable
{
    public FrontEndList(IEnumerable<string> names, IEnumerable<string> modelPaths, ComputeDevice device = ComputeDevice.Cpu, ILogger? logger = null)
    {
        foreach (string name in names.Distinct())
        {
            Add(name switch
            {
                AudioFrontEnd.None => new AudioFrontEnd(null),
                Methods.UNet or UNetFrontEnd.Detector => new UNetFrontEnd(name, null, device, logger),
                _ => Methods.FrontEnds.Contains(name) ? new AudioFrontEnd(name) : throw new UsageException($"unknown front end '{name}'; choose {string.Join(", ", Names)}"),
            });
        }

        string[] paths = [.. modelPaths.Distinct()];
        foreach (string path in paths)
        {
            string name = Path.GetFileNameWithoutExtension(path);
            Add(new UNetFrontEnd(Names.Contains(name) || paths.Count(other => Path.GetFileNameWithoutExtension(other) == name) > 1 ? path : name, path, device, logger));
        }
    }

    public static IReadOnlyList<string> Names { get; } = [AudioFrontEnd.None, Methods.UNet, .. Methods.FrontEnds, UNetFrontEnd.Detector];

    public void Dispose()
    {
        foreach (IFrontEnd frontEnd in this)
        {
            frontEnd.Dispose();
        }
    }
}
