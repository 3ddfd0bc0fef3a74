using System.Globalization;
using Antlr4.Runtime;
using EpiLang.Compiler.Frontend.Diagnostics;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Finds a date such as 2020-3-1 or 01/03/2020, which would otherwise pass as arithmetic.</summary>
internal static class DateLookalike
{
    public static Span? Find(List<IToken> tokens)
    {
        for (int first = 0; first + 4 < tokens.Count; first++)
        {
            var (sign, last) = (tokens[first + 1].Type, tokens[first + 4]);
            if (sign is not (EpiLexer.MINUS or EpiLexer.DIVIDE) || tokens[first + 3].Type != sign)
                continue;
            bool isUnspaced = Enumerable.Range(first, 4).All(k => tokens[k].Touches(tokens[k + 1]));
            var (a, b, c) = (Whole(tokens[first]), Whole(tokens[first + 2]), Whole(last));
            bool hasLeadingZero = tokens[first].Text[0] == '0' || tokens[first + 2].Text[0] == '0';
            if (
                isUnspaced && ((IsYear(a) && IsDay(b, c)) || ((IsYear(c) || (hasLeadingZero && c >= 0)) && IsDay(a, b)))
            )
                return tokens[first].Span.Through(last.Span);
        }
        return null;
    }

    private static int Whole(IToken token) =>
        token.Type == EpiLexer.NUMBER
        && int.TryParse(token.Text, NumberStyles.None, CultureInfo.InvariantCulture, out int value)
            ? value
            : -1;

    // A round number, as in 1/7/2000, is more likely a population.
    private static bool IsYear(int number) => number is > 1300 and < 2200 && number % 100 != 0;

    private static bool IsDay(int a, int b) => Math.Min(a, b) is >= 1 and <= 12 && Math.Max(a, b) <= 31;
}
