using System.Globalization;

namespace EpiLang.Runtime.Diagnostics;

/// <summary>How numbers, lists and suggestions read in messages.</summary>
internal static class Wording
{
    public static string Number(double value, int digits = 6) =>
        value switch
        {
            double.PositiveInfinity => "infinity",
            double.NegativeInfinity => "-infinity",
            _ when Math.Abs(value) < 1e12 && Math.Abs(value) >= Math.Pow(10, digits) - 0.5 => value.ToString(
                "F0",
                CultureInfo.InvariantCulture
            ),
            _ => (value + 0.0)
                .ToString("G" + digits, CultureInfo.InvariantCulture)
                .Replace("E+", "E")
                .Replace("E-0", "E-")
                .Replace("E0", "E")
                .Replace('E', 'e'),
        };

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Shorten(string text, int length) => text.Length <= length ? text : text[..length] + "...";

    public static string List(IEnumerable<string> items, string conjunction = "and", int most = 12)
    {
        string[] all = [.. items.Take(most + 1)];
        if (all.Length > most)
            return string.Join(", ", all[..most]) + ", ...";
        return all.Length <= 1
            ? all.FirstOrDefault() ?? "none"
            : $"{string.Join(", ", all[..^1])} {conjunction} {all[^1]}";
    }

    /// <summary>"did you mean ...?" when a candidate is close to the word, and otherwise the fallback.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates, string fallback) =>
        Closest(word, candidates) is { } match ? $"did you mean '{match}'?" : fallback;

    public static string? Closest(string word, IEnumerable<string> candidates)
    {
        int allowed = word.Length switch
        {
            <= 2 => 0,
            <= 5 => 1,
            <= 60 => 2,
            _ => -1,
        };
        return candidates
            .Where(candidate => Math.Abs(candidate.Length - word.Length) <= allowed)
            .Select(candidate =>
                (candidate, distance: EditDistance(word.ToUpperInvariant(), candidate.ToUpperInvariant()))
            )
            .Where(match => match.distance <= allowed)
            .OrderBy(match => match.distance)
            .Select(match => match.candidate)
            .FirstOrDefault();
    }

    // Optimal string alignment: a swap of two neighbours is one edit.
    private static int EditDistance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(d[i - 1, j], d[i, j - 1]) + 1,
                            d[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }
        return d[a.Length, b.Length];
    }
}
