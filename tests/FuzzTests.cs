using Afp.Tests.Shared.Fuzzing;

namespace Afp.Tests;

public class FuzzTests
{
    [Theory]
    [InlineData("wav", 1500)]
    [InlineData("list", 1500)]
    [InlineData("text", 1500)]
    [InlineData("chain", 1500)]
    [InlineData("manifest", 80)]
    [InlineData("pages", 80)]
    [InlineData("peaks", 80)]
    [InlineData("export", 80)]
    public async Task Mangled_input_gets_an_answer_or_one_clear_line(string parser, int rounds)
    {
        using var scratch = new Scratch();
        FuzzRound feed = await Fuzzer.PrepareAsync(parser, scratch);
        int refusals = 0;
        for (int round = 0; round < rounds; round++)
        {
            refusals += await Fuzzer.IsRefusedAsync(feed, round) ? 1 : 0;
        }

        // Both must happen, or the inputs do not reach the parser.
        Assert.InRange(refusals, 1, rounds - 1);
    }
}
