using Antlr4.Runtime;
using EpiLang.Compiler.Frontend.Diagnostics;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Runs the generated lexer over a file, and drops the tokens that the grammar has no use for.</summary>
internal static class Tokeniser
{
    /// <summary>Returns null, with an error and without reading on, if brackets are nested past the limit.</summary>
    public static List<IToken>? Tokenise(Reporter reporter)
    {
        var lexer = new EpiLexer(new AntlrInputStream(reporter.Source.Text), TextWriter.Null, TextWriter.Null);
        var tokens = new List<IToken>();
        int depth = 0;
        for (var token = lexer.NextToken(); token.Type != TokenConstants.EOF; token = lexer.NextToken())
        {
            var previous = tokens.Count > 0 ? tokens[^1] : null;
            depth = BracketDepthAfter(token, previous, depth);
            if (depth > Limits.MaxNesting)
            {
                reporter.NestedTooDeeply(token.Span);
                return null;
            }

            bool isRepeatedLineBreak = token.Type == NEWLINE && previous?.Type == NEWLINE;
            if (!isRepeatedLineBreak && !IsTrailingDecimalPoint(token, previous))
                tokens.Add(token);
        }
        return tokens;
    }

    private static int BracketDepthAfter(IToken token, IToken? previous, int depth)
    {
        // Brackets that earlier statements left open do not count against a new one.
        bool startsStatement = previous?.Type == NEWLINE && token.IsStatementKeyword;
        if (startsStatement)
            return 0;
        if (token.IsOpeningBracket)
            return depth + 1;
        if (token.IsClosingBracket)
            return Math.Max(0, depth - 1);
        return depth;
    }

    // "5." is a number, but the lexer cannot include the point, because it would then misread the range "1..5".
    private static bool IsTrailingDecimalPoint(IToken token, IToken? previous)
    {
        bool isPoint = token.Type == UNKNOWN && token.Text == ".";
        return isPoint && previous?.Type == NUMBER && previous.Touches(token) && previous.Text.All(char.IsAsciiDigit);
    }
}
