using System.Text.Json;
using System.Text.Json.Serialization;

namespace Afp.Audio.Lists;

/// <summary>The table that <c>afp list --csv</c> prints, which users edit and ingest again.</summary>
internal static class OwnListing
{
    private const string TagsColumn = "tags";

    // These describe a track, and are no tags.
    private static readonly string[] OwnColumns = ["id", "duration", "paths", TagsColumn];

    public static bool IsHeader(string[] names) => OwnColumns.All(names.Contains);

    /// <summary>A row's path and tags. A column that the user has added holds over the tags in JSON.</summary>
    public static Dictionary<string, string> Restore(Dictionary<string, string> cells)
    {
        Dictionary<string, string> restored = TagsOf(cells.GetValueOrDefault(TagsColumn, "{}"));
        foreach ((string name, string cell) in cells.Where(cell => !OwnColumns.Contains(cell.Key)))
        {
            // The apostrophe kept a spreadsheet from running the cell.
            restored[name] = cell is ['\'', '=' or '+' or '-' or '@', ..] ? cell[1..] : cell;
        }

        return restored;
    }

    private static Dictionary<string, string> TagsOf(string json)
    {
        try
        {
            return JsonSerializer.Deserialize(json, TagsJson.Default.Tags)?.ToDictionary(tag => tag.Key, tag => tag.Value ?? "") ?? [];
        }
        catch (JsonException)
        {
            throw new UsageException($"the '{TagsColumn}' cell is not a JSON object of texts");
        }
    }
}

[JsonSerializable(typeof(Dictionary<string, string?>), TypeInfoPropertyName = "Tags")]
internal sealed partial class TagsJson : JsonSerializerContext;
