using System.Globalization;
using Antlr4.Runtime;
using EpiLang.Compiler.Frontend.Diagnostics;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Finds a date such as 2020-3-1 or 01/03/2020, which would otherwise pass as arithmetic.</summary>
internal static class DateLookalike
{
    // A date is three numbers and the two separators between them.
    private const int TokensInDate = 5;

    // A wider range of years would catch more dates, and refuse more honest arithmetic.
    private const int MinYear = 1301;
    private const int MaxYear = 2199;

    private const int MaxMonth = 12;
    private const int MaxDay = 31;
    private const int NotAWholeNumber = -1;

    public static Span? Find(List<IToken> tokens)
    {
        for (int start = 0; start + TokensInDate <= tokens.Count; start++)
        {
            if (!HasDateSeparators(tokens, start) || !IsUnspaced(tokens, start))
                continue;

            var first = tokens[start];
            var second = tokens[start + 2];
            var third = tokens[start + 4];
            if (AreDateFields(first, second, third))
                return first.Span.Through(third.Span);
        }
        return null;
    }

    private static bool HasDateSeparators(List<IToken> tokens, int start)
    {
        int separator = tokens[start + 1].Type;
        return separator is EpiLexer.MINUS or EpiLexer.DIVIDE && tokens[start + 3].Type == separator;
    }

    private static bool IsUnspaced(List<IToken> tokens, int start)
    {
        for (int i = start + 1; i < start + TokensInDate; i++)
        {
            if (!tokens[i - 1].Touches(tokens[i]))
                return false;
        }
        return true;
    }

    private static bool AreDateFields(IToken firstToken, IToken secondToken, IToken thirdToken)
    {
        int first = ParseWholeNumber(firstToken);
        int second = ParseWholeNumber(secondToken);
        int third = ParseWholeNumber(thirdToken);
        if (IsYear(first) && AreDayAndMonth(second, third))
            return true;

        // Arithmetic is not written with leading zeros, so 01/03/20 is a date even though its year is short.
        bool hasLeadingZero = firstToken.Text[0] == '0' || secondToken.Text[0] == '0';
        bool endsWithYear = IsYear(third) || (hasLeadingZero && third != NotAWholeNumber);
        return endsWithYear && AreDayAndMonth(first, second);
    }

    private static int ParseWholeNumber(IToken token)
    {
        if (token.Type != EpiLexer.NUMBER)
            return NotAWholeNumber;

        bool isWhole = int.TryParse(token.Text, NumberStyles.None, CultureInfo.InvariantCulture, out int value);
        return isWhole ? value : NotAWholeNumber;
    }

    private static bool IsYear(int number)
    {
        // A round number, as in 1/7/2000, is more likely a population.
        bool isRound = number % 100 == 0;
        return number is >= MinYear and <= MaxYear && !isRound;
    }

    /// <summary>Whether the two numbers can be a day and a month, in either order.</summary>
    private static bool AreDayAndMonth(int first, int second) =>
        Math.Min(first, second) is >= 1 and <= MaxMonth && Math.Max(first, second) <= MaxDay;
}
