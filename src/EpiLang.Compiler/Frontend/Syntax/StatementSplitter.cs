using Antlr4.Runtime;
using EpiLang.Compiler.Frontend.Diagnostics;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Cuts a file's tokens into statements, by the rules for line breaks.</summary>
internal static class StatementSplitter
{
    /// <summary>Null if brackets are nested past the limit, which is reported without reading on.</summary>
    public static List<List<IToken>>? Split(Reporter reporter)
    {
        if (Lex(reporter) is not { } tokens)
            return null;
        var statements = new List<List<IToken>> { new() };
        var open = new Stack<IToken>();
        for (int i = 0; i < tokens.Count; i++)
        {
            var (token, current) = (tokens[i], statements[^1]);
            if (token.Type == NEWLINE)
            {
                bool inBlock = open.Any(bracket => bracket.Type == OPEN_BLOCK);
                if (current.Count == 0)
                    continue;
                if (!BeginsStatement(tokens, i + 1, inBlock))
                {
                    if (
                        open.TryPeek(out var inner) && inner.Type != OPEN_BLOCK
                        || GoesOn(current[^1], tokens.ElementAtOrDefault(i + 1))
                    )
                        continue;
                    if (inBlock)
                    {
                        current.Add(new CommonToken(token) { Type = SEPARATOR });
                        continue;
                    }
                }
            }
            if (token.Type == NEWLINE || (token.Type == SEPARATOR && open.Count == 0))
            {
                open.Clear();
                statements.Add([]);
                continue;
            }
            if (token.Opens)
                open.Push(token);
            if (token.Type == CLOSE_BLOCK)
                open.Clear();
            else if (token.Closes && open.TryPeek(out var last) && last.Type != OPEN_BLOCK)
                open.Pop();
            current.Add(token);
        }
        return statements.FindAll(statement => statement.Count > 0);
    }

    private static List<IToken>? Lex(Reporter reporter)
    {
        var lexer = new EpiLexer(new AntlrInputStream(reporter.Source.Text), TextWriter.Null, TextWriter.Null);
        var tokens = new List<IToken>();
        int depth = 0;
        for (var token = lexer.NextToken(); token.Type != TokenConstants.EOF; token = lexer.NextToken())
        {
            var previous = tokens.Count > 0 ? tokens[^1] : null;
            depth =
                previous?.Type == NEWLINE && token.IsStatementKeyword
                    ? 0
                    : Math.Max(
                        0,
                        depth
                            + (
                                token.Opens ? 1
                                : token.Closes ? -1
                                : 0
                            )
                    );
            if (depth > Limits.Nesting)
            {
                reporter.NestedTooDeeply(token.Span);
                return null;
            }
            // "5." is a number, but the lexer must leave the point alone for the sake of "1..5".
            bool trailingPoint =
                token.Type == UNKNOWN
                && token.Text == "."
                && previous?.Type == NUMBER
                && previous.Touches(token)
                && previous.Text.All(char.IsAsciiDigit);
            if (!trailingPoint && !(token.Type == NEWLINE && previous?.Type == NEWLINE))
                tokens.Add(token);
        }
        return tokens;
    }

    private static bool GoesOn(IToken last, IToken? next) =>
        last.IsOperator
        || last.Type is COMMA or COLON or RATE or ASSIGN or ARROW or TILDE or RANGE or IF or THEN or ELSE
        || next?.Type is RATE or THEN or ELSE or OPEN_BLOCK;

    // A keyword followed by a name or a number cannot continue an expression; so an unfinished line does not swallow the next.
    private static bool BeginsStatement(List<IToken> tokens, int at, bool inBlock) =>
        at + 1 < tokens.Count
        && tokens[at].IsStatementKeyword
        && tokens[at + 1] is var second
        && (
            (second.IsName && (inBlock || second.Type is not (IN or WHERE)))
            || second.Type is NUMBER or DATE
            || (tokens[at].Type == FLOW && second.Type is ARROW or OPEN_LIST)
        );
}
