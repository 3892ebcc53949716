namespace Afp.Fingerprint;
internal static class Tune
{
    public static Dictionary<string, double> Values { get; } = [];
    public static float Get(string k, double d) => (float)Values.GetValueOrDefault(k, d);
}
