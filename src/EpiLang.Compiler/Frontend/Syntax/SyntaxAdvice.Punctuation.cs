using Antlr4.Runtime;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

// This part recognises stray characters, decimal commas and unbalanced brackets.
internal sealed partial class SyntaxAdvice
{
    private const char LeftCurlyQuote = '\u201C';
    private const char RightCurlyQuote = '\u201D';

    // A decoder writes this character in place of bytes that are not text.
    private const char ReplacementCharacter = '\uFFFD';

    private const string CommentRemedy = "a comment starts with #";

    /// <summary>Recognises a comment written as in C.</summary>
    private bool TryReportSlashComment()
    {
        if (statement.Offending is not { Type: DIVIDE } slash)
            return false;

        bool followsSlash = statement.LastAccepted?.Type == DIVIDE;
        bool startsCommentLine = statement.ErrorIndex == 0 && statement.TokenAt(1)?.Type is DIVIDE or TIMES;
        if (!followsSlash && !startsCommentLine)
            return false;

        var firstSlash = statement.LastAccepted ?? slash;
        reporter.BadCharacter(firstSlash.Span, "'//'", CommentRemedy);
        return true;
    }

    private bool TryReportUnknownCharacter()
    {
        var unknown = statement.Tokens.Find(token => token.Type == UNKNOWN);
        if (unknown is null)
            return false;

        // The lexer knows a quotation mark only as part of a whole string or name, so a lone one was never closed.
        char character = unknown.Text[0];
        if (character is '"' or LeftCurlyQuote or RightCurlyQuote or '`')
        {
            string opening = character == '`' ? "backtick" : "quotation mark";
            reporter.Unclosed(unknown.Span, opening, "one on the same line");
            return true;
        }

        bool isUnprintable = char.IsControl(character) || character == ReplacementCharacter;
        string shown = isUnprintable ? $"the character U+{(int)character:X4}" : $"'{character}'";
        string remedy = RemedyForCharacter(character, startsStatement: unknown == statement.First);
        reporter.BadCharacter(unknown.Span, shown, remedy);
        return true;
    }

    private static string RemedyForCharacter(char character, bool startsStatement) =>
        character switch
        {
            '%' when startsStatement => CommentRemedy,
            '%' => "write a percentage as a fraction (0.05 for 5%), and a remainder as mod(a, b)",
            '&' => "write 'and'",
            '|' => "write 'or', or abs(x) for an absolute value",
            '!' => "write 'not', or != for 'differs from'",
            '?' => "write 'if condition then a else b'",
            '²' or '³' => "write a power with ^, as in x^2",
            '√' => "write sqrt(x)",
            '.' => "a name cannot hold a point: use _ instead, or put the name in `backticks`",
            '\\' => "a line goes on by itself when it ends with an operator; write Greek letters as beta or β",
            _ when char.IsControl(character) => "this may not be a text file; save the model as plain text",
            _ => "remove it, or put a name that holds it in `backticks`",
        };

    /// <summary>Recognises "0,5" or "1,000". The parser stops at the comma, or just after it in a list.</summary>
    private bool TryReportDecimalComma() =>
        TryReportDecimalCommaAt(statement.ErrorIndex - 1) || TryReportDecimalCommaAt(statement.ErrorIndex);

    private bool TryReportDecimalCommaAt(int index)
    {
        var left = statement.TokenAt(index - 1);
        var comma = statement.TokenAt(index);
        var right = statement.TokenAt(index + 1);
        if (left?.Type != NUMBER || comma?.Type != COMMA || right?.Type != NUMBER)
            return false;
        if (!left.Touches(comma) || !comma.Touches(right))
            return false;

        reporter.DecimalComma(left.Span.Through(right.Span));
        return true;
    }

    private bool TryReportUnbalancedBracket()
    {
        var openBrackets = new Stack<IToken>();
        var mismatched = MatchBrackets(openBrackets);
        openBrackets.TryPeek(out var unclosed);

        // In "(a]" the blame goes to the bracket left open. Anywhere else it goes to the one that closes nothing.
        bool isOutsideParenthesesAndLists = unclosed is null || unclosed.Type == OPEN_BLOCK;
        if (mismatched is not null && isOutsideParenthesesAndLists)
        {
            const string remedy = "remove it, or add the bracket that opens it";
            reporter.Unexpected(mismatched.Span, $"this '{mismatched.Text}' closes nothing", remedy);
            return true;
        }

        if (unclosed is null)
            return false;

        reporter.Unclosed(unclosed.Span, $"'{unclosed.Text}'", $"'{ClosingBracketFor(unclosed)}'");
        return true;
    }

    /// <summary>
    /// Pairs off brackets up to the first closing one that does not match, and returns that one if there is any. The
    /// stack is left holding the brackets that are still open.
    /// </summary>
    private IToken? MatchBrackets(Stack<IToken> openBrackets)
    {
        foreach (var token in statement.Tokens)
        {
            if (token.IsOpeningBracket)
            {
                openBrackets.Push(token);
            }
            else if (token.IsClosingBracket)
            {
                bool matches = openBrackets.Count > 0 && token.Text == ClosingBracketFor(openBrackets.Peek());
                if (!matches)
                    return token;

                openBrackets.Pop();
            }
        }
        return null;
    }

    private static string ClosingBracketFor(IToken opening) =>
        opening.Type switch
        {
            OPEN => ")",
            OPEN_LIST => "]",
            _ => "}",
        };
}
