using System.Text.Json;
using Afp.Denoiser;
using Afp.Recognition.Judging;

namespace Afp.Recognition.Searching;

/// <summary>A network, and the rule that was fitted to its map. No network is judged by another's rule.</summary>
internal sealed record Detector(UNetDenoiser Network, AcceptanceRule Rule) : IDisposable
{
    /// <summary>The shipped detector, or a user's model.</summary>
    public static Detector Load(string? path = null, ComputeDevice device = ComputeDevice.Cpu, ILogger? logger = null)
    {
        UNetDenoiser network = UNetDenoiser.Load(path, ShippedModel.Detector, device, logger);
        try
        {
            return new Detector(network, RuleOf(network, logger));
        }
        catch
        {
            network.Dispose();
            throw;
        }
    }

    public void Dispose() => Network.Dispose();

    private static AcceptanceRule RuleOf(UNetDenoiser network, ILogger? logger)
    {
        if (network.RuleJson is { } json)
        {
            return AcceptanceRule.RawOnly.With(Parse(json, network.Name));
        }

        if (network.Format == 1)
        {
            return AcceptanceRule.RawOnly.With(RuleFile.ReadShipped(RuleFile.ForFormat1Models));
        }

        if (network.MakesMap)
        {
            logger?.LogWarning("{Model}: it has no acceptance rule, so its map only proposes places; run 'afp-train calibrate' to find more", network.Name);
        }

        return AcceptanceRule.RawOnly;
    }

    private static AcceptanceRule Parse(string json, string modelName)
    {
        try
        {
            return RuleFile.Parse(Encoding.UTF8.GetBytes(json));
        }
        catch (Exception failure) when (failure is JsonException or InvalidDataException)
        {
            throw new ModelException(modelName, "its acceptance rule is damaged, or is newer than this afp", failure);
        }
    }
}
