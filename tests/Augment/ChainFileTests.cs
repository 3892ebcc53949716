using Afp.Augment;

namespace Afp.Tests.AugmentTests;

public class ChainFileTests
{
    private const string CompleteHard = """
        {"name": "mine", "steps": [
          {"type": "high-pass", "cutoffHz": [0, 150]}, {"type": "room"}, {"type": "noise", "snrDb": [-10, -5]},
          {"type": "gain", "gainDb": [-5, 5], "probability": 0.3}, {"type": "clip", "share": [0, 0.01]},
          {"type": "low-pass", "cutoffHz": [2400, 3000]}, {"type": "high-pass", "cutoffHz": [30, 150]}]}
        """;

    [Fact]
    public void The_papers_hardest_chain_as_a_file_is_the_preset() => Assert.Equal(Presets.CompleteHard.Steps, ChainFile.Parse(CompleteHard, "file").Steps);

    [Theory]
    [InlineData("{\n\"steps\": [", "line 2")]
    [InlineData("{}", "\"steps\"")]
    [InlineData("""[{"type": "echo"}]""", "unknown type 'echo'")]
    [InlineData("""[{"type": "room"}, {"type": "noise"}]""", "step 2: \"snrDb\" is missing")]
    [InlineData("""[{"type": "noise", "snrDb": [5, 0]}]""", "[low, high]")]
    [InlineData("""[{"type": "gain", "gainDb": 1e999}]""", "from -100 to 60")]
    [InlineData("""[{"type": "room", "probabilty": 0.5}]""", "unknown field \"probabilty\"")]
    [InlineData("""[{"type": "speed", "factor": 0.5}, {"type": "tempo", "factor": 0.5}]""", "together")]
    public void A_bad_chain_names_its_fault(string json, string cause) => Assert.Contains(cause, Assert.Throws<InvalidDataException>(() => ChainFile.Parse(json, "file")).Message);
}
