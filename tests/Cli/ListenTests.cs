using System.Diagnostics;
using System.Text.Json;

namespace Afp.Tests.CliTests;

/// <summary>The microphone is the monitor of a null sink, on a PulseAudio server of the test's own.</summary>
public class ListenTests(Library library) : TempFolder, IClassFixture<Library>
{
    private string Server => $"unix:{At("pulse/socket")}";

    [SkippableFact]
    public async Task It_stops_once_it_is_sure_and_gives_up_on_silence()
    {
        string[] modules = ["-L", $"module-native-protocol-unix auth-anonymous=1 socket={At("pulse/socket")}", "-L", "module-null-sink sink_name=room"];
        using Process server = Start(Tools.Need("pulseaudio"), ["-n", "--exit-idle-time=-1", "--use-pid-file=no", "--log-target=null", .. modules]);
        try
        {
            await Tools.UntilAsync(() => Path.Exists(At("pulse/socket")), "PulseAudio to start");
            Run silent = await ListenAsync("--duration", "2");
            using Process player = Start(Tools.Need("paplay"), [Put("song.wav", Music.Track(4).InNoise(5).Times(0.3))]);
            Run heard = await ListenAsync();

            Assert.Equal(1, silent.Code);
            Assert.Contains("only silence", silent.Errors);
            JsonElement match = heard.Succeeded().Json[0].GetProperty("matches")[0];
            Assert.Equal("4", match.GetProperty("title").GetString());
            Assert.InRange(match.GetProperty("queryEnd").GetDouble(), 1, 20);
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync();
        }
    }

    [SkippableFact]
    public async Task With_no_microphone_there_is_one_clear_line()
    {
        Tools.NeedLinux();

        (await ListenAsync()).FailedWith("microphone: there is none");
    }

    // So that neither the machine's sound server nor its sound cards are ever used.
    private ProcessStartInfo Isolated(ProcessStartInfo info)
    {
        info.Environment["PULSE_SERVER"] = Server;
        info.Environment["PULSE_RUNTIME_PATH"] = info.Environment["PULSE_STATE_PATH"] = At("pulse");
        info.Environment["XDG_CONFIG_HOME"] = At("config");
        info.Environment["ALSA_CONFIG_PATH"] = Put("alsa.conf", "");
        info.Environment["JACK_DEFAULT_SERVER"] = "none";
        return info;
    }

    private Process Start(string program, string[] arguments) => Process.Start(Isolated(new ProcessStartInfo(program, arguments) { RedirectStandardError = true }));

    private Task<Run> ListenAsync(params string[] options) => Run.Of(Isolated(Run.Info(["listen", .. options, "--json", "--catalog", library.Location])));
}
