using Afp.Recognition.Searching;

namespace Afp.Training.Calibrating;

/// <summary>Lets a network search before it has a rule of its own.</summary>
internal static class UncalibratedDetector
{
    /// <summary>It borrows the shipped rule, which only decides when a search may stop. No answer comes of it.</summary>
    public static Detector Load(string modelPath)
    {
        using Detector shipped = Detector.Load();
        UNetDenoiser network = UNetDenoiser.Load(modelPath, ShippedModel.Detector);
        if (!network.MakesMap)
        {
            network.Dispose();
            throw new ModelException(modelPath, "it makes no map, so it needs no rule; only the losses 'rivals' and 'match' train one");
        }

        return new Detector(network, shipped.Rule);
    }
}
