using Afp.Storage.Writing;

namespace Afp.Recognition.Keeping;

/// <summary>Gives the files under one path another.</summary>
internal static class Moving
{
    public static async Task<IReadOnlyList<MovedFile>> RunAsync(Catalog catalog, string oldPath, string newPath, CancellationToken cancellation)
    {
        var origin = new Folder(oldPath);
        var target = new Folder(newPath);
        string Moved(string path) => Path.Join(target.FullPath, origin.RestOf(path));
        FileMove MoveOf(TrackRecord record) => new(record.Ref.Id, record.KnownPaths.Where(origin.Holds).ToDictionary(path => path, Moved));

        List<TrackRecord> records = await catalog.Reader.ListAsync(filter: null, cancellation).WaitAsync(cancellation).ConfigureAwait(false);
        FileMove[] moves = [.. records.Select(MoveOf).Where(move => move.NewPaths.Count > 0)];
        Dictionary<ulong, Track> moved = await catalog.EditAsync(moves, cancellation).ConfigureAwait(false);
        return
        [
            .. from move in moves
               where moved.ContainsKey(move.TrackId)
               from paths in move.NewPaths
               select new MovedFile(paths.Key, paths.Value, moved[move.TrackId]),
        ];
    }
}
