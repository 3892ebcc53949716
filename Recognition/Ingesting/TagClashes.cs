using Afp.Storage.Writing;

namespace Afp.Recognition.Ingesting;

/// <summary>Notices when one ingest gives two copies of a recording different tags. They are one track, so the later wins.</summary>
internal sealed class TagClashes
{
    private readonly Dictionary<ulong, (string Path, TagSet Tags)> _given = [];

    /// <summary>The same file, with a warning if its tags replace those of an earlier one.</summary>
    public ExaminedFile Check(ExaminedFile file)
    {
        if (file.Edits.OfType<TagEdit>().LastOrDefault() is not { } edit)
        {
            return file;
        }

        (string path, TagSet earlier) = _given.GetValueOrDefault(edit.TrackId, (file.Path, edit.Changes));
        _given[edit.TrackId] = (file.Path, edit.Changes);
        string[] replaced = [.. earlier.Where(tag => edit.Changes.GetValueOrDefault(tag.Key, tag.Value) != tag.Value).Select(tag => tag.Key)];
        return replaced.Length == 0 ? file : file with { Warning = $"{file.Path}: it is the same audio as {path}, and replaces that one's {string.Join(", ", replaced)}" };
    }
}
