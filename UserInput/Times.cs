namespace Afp.UserInput;

/// <summary>Reads times as users write them.</summary>
public static class Times
{
    private const int MostDays = 3650;

    /// <summary>Seconds, or [h:]m:s; null for anything else.</summary>
    public static TimeSpan? Parse(string text)
    {
        string[] parts = text.Split(':');
        double seconds = 0;
        foreach ((int index, string part) in parts.Index())
        {
            NumberStyles style = index == parts.Length - 1 ? NumberStyles.AllowDecimalPoint : NumberStyles.None;
            if (!double.TryParse(part, style, CultureInfo.InvariantCulture, out double number) || (index > 0 && number >= 60))
            {
                return null;
            }

            seconds = (60 * seconds) + number;
        }

        return parts.Length <= 3 && seconds is >= 0 and <= MostDays * 86400.0 ? TimeSpan.FromSeconds(seconds) : null;
    }

    public static string Complaint(string name, string text) => $"{name} must be seconds or [h:]m:s, such as 90.5 or 1:30.5, of up to {MostDays} days; not '{text}'";
}
