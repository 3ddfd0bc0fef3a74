using System.Text;

namespace EpiLang.Runtime.Files;

/// <summary>
/// Gives letters that look the same one spelling, so that names compare equal whichever editor wrote them.
/// <see cref="string.Normalize()"/> would need the ICU library, which the command does not load.
/// </summary>
internal static class UnicodeText
{
    // Hangul syllables are numbered by their leading consonant, then their vowel, then their trailing consonant.
    private const char FirstSyllable = '\uAC00';
    private const char LastSyllable = '\uD7A3';
    private const char FirstLeadingConsonant = '\u1100';
    private const char LastLeadingConsonant = '\u1112';
    private const char FirstVowel = '\u1161';
    private const char LastVowel = '\u1175';
    private const char FirstTrailingConsonant = '\u11A8';
    private const char LastTrailingConsonant = '\u11C2';
    private const int VowelCount = LastVowel - FirstVowel + 1;

    /// <summary>A syllable has one of 27 trailing consonants, or none, which is number 0.</summary>
    private const int EndingCount = 28;

    /// <summary>
    /// Joins accents to their letters, and replaces the signs of units by the letters they look like.
    /// </summary>
    public static string Normalise(string text)
    {
        if (Ascii.IsValid(text))
            return text;

        var result = new StringBuilder(text.Length);
        foreach (char character in text)
        {
            if (result.Length > 0 && Compose(result[^1], character) is { } composed)
                result[^1] = composed;
            else
                result.Append(ReplaceUnitSign(character));
        }
        return result.ToString();
    }

    private static char? Compose(char previous, char next) =>
        ComposeHangul(previous, next) ?? AccentTable.Compose(previous, next);

    private static char? ComposeHangul(char previous, char next)
    {
        bool isLeadingConsonant = previous is >= FirstLeadingConsonant and <= LastLeadingConsonant;
        if (isLeadingConsonant && next is >= FirstVowel and <= LastVowel)
        {
            int consonant = previous - FirstLeadingConsonant;
            int vowel = next - FirstVowel;
            return (char)(FirstSyllable + (consonant * VowelCount + vowel) * EndingCount);
        }

        bool isSyllable = previous is >= FirstSyllable and <= LastSyllable;
        bool lacksEnding = isSyllable && (previous - FirstSyllable) % EndingCount == 0;
        if (lacksEnding && next is >= FirstTrailingConsonant and <= LastTrailingConsonant)
        {
            int ending = next - FirstTrailingConsonant + 1;
            return (char)(previous + ending);
        }
        return null;
    }

    private static char ReplaceUnitSign(char character) =>
        character switch
        {
            '\u00B5' => '\u03BC', // The micro sign becomes mu.
            '\u2126' => '\u03A9', // The ohm sign becomes omega.
            '\u212A' => 'K', // The kelvin sign becomes K.
            '\u212B' => '\u00C5', // The angstrom sign becomes A with a ring.
            _ => character,
        };
}
