using System.Globalization;

namespace EpiLang.Runtime.Diagnostics;

/// <summary>How numbers, lists and suggestions read in messages.</summary>
internal static class Wording
{
    /// <summary>Below this size a number is easier to read in full than with an exponent.</summary>
    private const double MaxWrittenInFull = 1e12;

    /// <summary>Longer words get no suggestion, since comparing two words takes the product of their lengths.</summary>
    private const int MaxSuggestedLength = 60;

    /// <summary>The value to so many significant digits, as in 0.25, 1234567 or 1.5e-7.</summary>
    public static string Number(double value, int digits = 6)
    {
        if (double.IsInfinity(value))
            return value > 0 ? "infinity" : "-infinity";

        double size = Math.Abs(value);
        bool hasMoreWholeDigits = size >= Math.Pow(10, digits) - 0.5;
        if (hasMoreWholeDigits && size < MaxWrittenInFull)
            return value.ToString("F0", CultureInfo.InvariantCulture);

        // Adding 0 turns -0 into 0.
        string text = (value + 0.0).ToString("G" + digits, CultureInfo.InvariantCulture);
        return SimplifyExponent(text);
    }

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>The count with its noun, as in "1 row" or "2,000 rows".</summary>
    public static string Count(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Shorten(string text, int length) => text.Length <= length ? text : text[..length] + "...";

    /// <summary>
    /// The items as in "a, b and c". A list of more than <paramref name="maxItems"/> items ends in dots.
    /// </summary>
    public static string List(IEnumerable<string> items, string conjunction = "and", int maxItems = 12)
    {
        string[] firstItems = [.. items.Take(maxItems + 1)];
        if (firstItems.Length > maxItems)
            return string.Join(", ", firstItems[..maxItems]) + ", ...";
        if (firstItems.Length <= 1)
            return firstItems.FirstOrDefault() ?? "none";

        string allButLast = string.Join(", ", firstItems[..^1]);
        return $"{allButLast} {conjunction} {firstItems[^1]}";
    }

    /// <summary>Asks "did you mean ...?" if a candidate is close to the word, or else gives the fallback.</summary>
    public static string Suggest(string word, IEnumerable<string> candidates, string fallback) =>
        Closest(word, candidates) is { } match ? $"did you mean '{match}'?" : fallback;

    /// <summary>The first of the candidates nearest to the word, or null if none is within a typing error.</summary>
    public static string? Closest(string word, IEnumerable<string> candidates)
    {
        if (word.Length > MaxSuggestedLength)
            return null;

        int maxDistance = MaxTypingErrors(word);
        string? closest = null;
        int closestDistance = maxDistance + 1;
        foreach (string candidate in candidates)
        {
            if (Math.Abs(candidate.Length - word.Length) > maxDistance)
                continue;

            int distance = EditDistance(word.ToUpperInvariant(), candidate.ToUpperInvariant());
            if (distance < closestDistance)
            {
                closest = candidate;
                closestDistance = distance;
            }
        }
        return closest;
    }

    /// <summary>Turns 1E+15 into 1e15, and 1E-07 into 1e-7.</summary>
    private static string SimplifyExponent(string number) =>
        number.Replace("E+", "E").Replace("E-0", "E-").Replace("E0", "E").Replace('E', 'e');

    /// <summary>A short word is allowed fewer errors, because a few edits turn it into any other short word.</summary>
    private static int MaxTypingErrors(string word) =>
        word.Length switch
        {
            <= 2 => 0,
            <= 5 => 1,
            _ => 2,
        };

    /// <summary>The optimal string alignment distance, in which a swap of two neighbours is one edit.</summary>
    private static int EditDistance(string a, string b)
    {
        // distance[i, j] is the distance between the first i characters of a and the first j of b.
        var distance = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
            distance[i, 0] = i;
        for (int j = 0; j <= b.Length; j++)
            distance[0, j] = j;

        for (int i = 1; i <= a.Length; i++)
        {
            for (int j = 1; j <= b.Length; j++)
            {
                int byDeletion = distance[i - 1, j] + 1;
                int byInsertion = distance[i, j - 1] + 1;
                int bySubstitution = distance[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                distance[i, j] = Math.Min(Math.Min(byDeletion, byInsertion), bySubstitution);

                bool areSwapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
                if (areSwapped)
                    distance[i, j] = Math.Min(distance[i, j], distance[i - 2, j - 2] + 1);
            }
        }
        return distance[a.Length, b.Length];
    }
}
