using System.Net;
using System.Net.Sockets;

namespace Afp.Tests.Shared;

/// <summary>Ports for servers that start a little later, or stop and come back.</summary>
internal static class LoopbackPorts
{
    // Systems choose their own ports from 32,768 up, so none of these is given away while its server is down.
    private const int First = 20_000;
    private const int Count = 12_000;

    // Two processes that run at once start far apart.
    private static int _turn = Random.Shared.Next(Count);

    /// <summary>A free port that no earlier call gave.</summary>
    public static int Take() => Enumerable.Range(0, Count).Select(_ => First + (Interlocked.Increment(ref _turn) % Count)).First(IsFree);

    // It does not listen: a child that another thread is starting would keep a copy of the socket listening for a moment.
    private static bool IsFree(int port)
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
