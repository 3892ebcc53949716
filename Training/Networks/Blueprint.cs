using System.Text.Json;

namespace Afp.Training.Networks;

/// <summary>A model's record of its own architecture. afp passes over it; afp-train needs it to train the model further.</summary>
internal static class Blueprint
{
    public const string Key = "afp.blueprint";

    public static string Write<T>(T network) => JsonSerializer.Serialize(network, Checkpoint.Json);

    /// <summary>Null if the model has none.</summary>
    public static T? Of<T>(OnnxModel model)
        where T : class
    {
        try
        {
            return model.Metadata.TryGetValue(Key, out string? json) ? JsonSerializer.Deserialize<T>(json, Checkpoint.Json) : null;
        }
        catch (Exception failure) when (failure is JsonException or NotSupportedException)
        {
            throw Foreign(model.Name);
        }
    }

    public static ModelException Foreign(string name) => new(name, "its layers are not those of a network that afp-train makes");
}
