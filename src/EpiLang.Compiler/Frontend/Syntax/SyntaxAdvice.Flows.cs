using Antlr4.Runtime;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

// This part recognises mistakes in the arrow and the rate of a flow.
internal sealed partial class SyntaxAdvice
{
    /// <summary>Recognises "S => I", "S to I" and the like.</summary>
    private bool TryReportWrongArrow()
    {
        if (statement.First.Type != FLOW || statement.HasBeforeError(ARROW))
            return false;

        var tokens = statement.Tokens;
        int start = tokens.FindIndex(CouldEndFlowSources);
        if (start < 0 || tokens[start].Type is ARROW or RATE)
            return false;

        // A single operator is some other mistake if a true arrow follows it, as in "S - E -> I".
        int end = FindEndOfWrongArrow(start);
        if (end == start && statement.Contains(ARROW))
            return false;

        var span = tokens[start].Span.Through(tokens[end].Span);
        bool pointsBackwards = tokens[start].Type == LESS;
        string remedy = pointsBackwards
            ? "write -> from the source to the target, and one flow for each direction"
            : "write ->, as in: " + StatementKeywords.ExampleFor("flow");
        reporter.BadFlow(span, $"'{reporter.Source[span]}' is not the arrow of a flow", remedy);
        return true;
    }

    private bool CouldEndFlowSources(IToken token)
    {
        // Only the tokens that the parser has looked at have an index; the others have -1.
        bool isAtOrAfterError = token.TokenIndex >= statement.ErrorIndex;
        return isAtOrAfterError && token.Type is ASSIGN or MINUS or GREATER or LESS or EQUAL or ARROW or RATE or TO;
    }

    /// <summary>The index of the last token of an arrow that the lexer read in pieces, such as "=>".</summary>
    private int FindEndOfWrongArrow(int start)
    {
        var tokens = statement.Tokens;
        int end = start;
        while (end + 1 < tokens.Count && ExtendsArrow(tokens[end], tokens[end + 1]))
            end++;
        return end;
    }

    private static bool ExtendsArrow(IToken last, IToken next) =>
        last.Touches(next) && next.Type is ASSIGN or MINUS or GREATER or ARROW;

    private bool TryReportMissingRate()
    {
        bool isPastArrow = statement.First.Type == FLOW && statement.HasBeforeError(ARROW);
        if (!isPastArrow || statement.Contains(RATE))
            return false;

        var token = statement.Offending ?? statement.Last;
        reporter.BadFlow(token.Span, "this flow has no '@' before its rate", ExampleRemedy);
        return true;
    }
}
