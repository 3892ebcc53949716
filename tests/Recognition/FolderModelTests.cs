using Afp.Augment;
using Afp.Recognition.Keeping;
using Place = Afp.Tests.Support.Place;

namespace Afp.Tests.RecognitionTests;

/// <summary>Random changes to a folder, with ingests and removals between them, against a simple model.</summary>
public class FolderModelTests : TempFolder
{
    private const int Sounds = 4;
    private const int Steps = 120;

    private static readonly string[] Names = ["a.wav", "b.wav", "c.wav", "d.wav", "more/a.wav", "more/e.wav"];

    private readonly Dictionary<string, Content> _folder = [];
    private readonly Dictionary<int, Entry> _expected = [];
    private readonly Dictionary<string, int> _soundOfId = [];

    [SkippableTheory]
    [InlineData(Place.File, 1)]
    [InlineData(Place.File, 2)]
    [InlineData(Place.File, 3)]
    [InlineData(Place.Redis, 4)]
    [InlineData(Place.Redis, 5)]
    public async Task The_catalogue_stays_equal_to_a_model_of_the_folder(string kind, int seed)
    {
        using Place place = await Place.OfAsync(kind);
        await using Catalog catalog = await Catalog.OpenAsync(place.Location);
        using var recognizer = new Recognizer(catalog);
        Random random = Seeds.Random(seed, "folder");
        for (int step = 0; step < Steps; step++)
        {
            for (int changes = random.Next(4); changes > 0; changes--)
            {
                ChangeFolder(random);
            }

            string some = At(random.Pick(Names));
            await (random.Next(6) switch
            {
                0 => RemoveAsync(catalog, some),
                1 or 2 => IngestAsync(recognizer, [.. _folder.Keys.Where(path => path == some)]),
                _ => IngestAsync(recognizer, [.. _folder.Keys.Order(StringComparer.Ordinal)]),
            });

            AssertEqualsModel(await catalog.ListAsync().ToListAsync());
        }

        Assert.Empty((await catalog.CheckAsync()).Problems);
    }

    private void ChangeFolder(Random random)
    {
        (string path, string other) = (At(random.Pick(Names)), At(random.Pick(Names)));
        string title = random.Chance(0.5) ? $"Title {random.Next(10)}" : null;
        switch (_folder.TryGetValue(path, out Content content) && path != other ? random.Next(5) : 0)
        {
            case 0:
                Write(path, new Content(random.Next(Sounds), title));
                break;
            case 1:
                Write(path, content with { Title = title });
                break;
            case 2:
                Write(other, content);
                break;
            case 3:
                File.Move(path, other, overwrite: true);
                _folder.Remove(path);
                _folder[other] = content;
                break;
            default:
                File.Delete(path);
                _folder.Remove(path);
                break;
        }
    }

    // All have one time and nearly all one size, like adverts out of an archive.
    private void Write(string path, Content content)
    {
        File.WriteAllBytes(path, Wav.Of(Music.Track(1).Cut(3 * content.Sound, 2), title: content.Title));
        File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch);
        _folder[path] = content;
    }

    private async Task IngestAsync(Recognizer recognizer, string[] paths)
    {
        await foreach (IngestResult result in recognizer.IngestAllAsync(paths))
        {
            int sound = _folder[result.Path].Sound;
            Assert.Equal(_soundOfId.GetValueOrDefault(result.Track.Id, sound), _soundOfId[result.Track.Id] = sound);
            Assert.Equal(_expected.TryAdd(sound, new Entry()), result.IsNew);
            foreach (Entry entry in _expected.Values)
            {
                entry.Files.Remove(result.Path);
            }

            _expected[sound].LookAt([result.Path, .. _expected[sound].Files.Keys], _folder, sound);
        }
    }

    private async Task RemoveAsync(Catalog catalog, string path)
    {
        Selection found = await new TrackSelector(catalog).FindAllAsync([path], null, default);
        await catalog.RemoveAsync(found.Tracks.Select(track => track.Id));
        foreach (int sound in _expected.Keys.Where(sound => _expected[sound].Files.ContainsKey(path)))
        {
            _expected.Remove(sound);
        }
    }

    private void AssertEqualsModel(List<Track> tracks)
    {
        Assert.Equal(_expected.Keys.Order(), tracks.Select(track => _soundOfId[track.Id]).Order());
        foreach (Track track in tracks)
        {
            Entry entry = _expected[_soundOfId[track.Id]];
            Assert.Equal(entry.Files.Keys.Order(StringComparer.Ordinal), track.Paths.Order(StringComparer.Ordinal));
            Assert.Equal(track.Paths is [var first, ..] ? first : $"{track.Path.Replace(" (replaced)", "")} (replaced)", track.Path);
            Assert.Contains(track.Title, entry.TitlesAt(track.Path));
        }
    }

    private sealed record Content(int Sound, string Title);

    /// <summary>A track: the title of each of its files as last seen, and every title that it has had.</summary>
    private sealed class Entry
    {
        private readonly HashSet<string> _everSeen = [];

        public Dictionary<string, string> Files { get; } = [];

        public void LookAt(string[] paths, Dictionary<string, Content> folder, int sound)
        {
            Files.Clear();
            foreach (string path in paths.Where(path => folder.GetValueOrDefault(path)?.Sound == sound))
            {
                Files[path] = folder[path].Title;
            }

            _everSeen.UnionWith(Files.Values.OfType<string>());
        }

        /// <summary>That of the file at the path; else another copy's; else an earlier one; and only then the file's name.</summary>
        public string[] TitlesAt(string path)
        {
            string[][] choices = [[Files.GetValueOrDefault(path)], [.. Files.Values], [.. _everSeen], [Path.GetFileNameWithoutExtension(path)]];
            return choices.Select(titles => titles.OfType<string>().ToArray()).First(titles => titles.Length > 0);
        }
    }
}
