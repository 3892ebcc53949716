namespace Afp.Server;

/// <summary>Ends a request with a problem-details answer.</summary>
internal sealed class RequestRefusedException(int status, string detail) : Exception(detail)
{
    public int Status => status;
}
