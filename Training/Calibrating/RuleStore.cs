using Afp.Recognition.Judging;
using Google.Protobuf;
using Onnx;

namespace Afp.Training.Calibrating;

/// <summary>Puts an acceptance rule into the model that it was fitted for.</summary>
internal static class RuleStore
{
    /// <summary>The model, with the rule's weights for a learned map in place of any that it had.</summary>
    public static byte[] WithRule(byte[] onnx, AcceptanceRule rule)
    {
        ModelProto model = ModelProto.Parser.ParseFrom(onnx);
        Set(model, UNetDenoiser.RuleKey, Encoding.UTF8.GetString(RuleFile.ToJson(rule.Part(hasLearnedMap: true))));

        // An afp that reads only format 1 would pass over the rule, and use another's.
        Set(model, OnnxModel.FormatKey, $"{OnnxModel.NewestFormat}");
        return model.ToByteArray();
    }

    private static void Set(ModelProto model, string key, string value)
    {
        if (model.MetadataProps.FirstOrDefault(entry => entry.Key == key) is { } earlier)
        {
            model.MetadataProps.Remove(earlier);
        }

        model.MetadataProps.Add(new StringStringEntryProto { Key = key, Value = value });
    }
}
