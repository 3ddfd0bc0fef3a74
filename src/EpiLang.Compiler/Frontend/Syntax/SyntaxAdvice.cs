using Antlr4.Runtime;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Diagnostics;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>
/// Says in a modeller's words what is wrong with a statement that did not parse. Each TryReport method recognises one
/// common mistake, and returns whether it found and reported it.
/// </summary>
internal sealed partial class SyntaxAdvice(Reporter reporter, FailedStatement statement)
{
    // The longest numerator of a derivative that is recognised has four tokens, as in "d^2 y" or "d(S)".
    private const int MaxLeibnizNumeratorTokens = 4;

    private string ExampleRemedy => $"write it as in: {StatementKeywords.ExampleFor(statement.First.Text)}";

    /// <summary>Reports exactly one error: the first mistake in this list that fits, or else a general one.</summary>
    public void Report()
    {
        bool isReported =
            TryReportLeibnizNotation()
            || TryReportSlashComment()
            || TryReportUnknownCharacter()
            || TryReportUnknownStatement()
            || TryReportDecimalComma()
            || TryReportWrongArrow()
            || TryReportUnbalancedBracket()
            || TryReportMissingRate()
            || TryReportDelay()
            || TryReportAdjacentValues();
        if (!isReported)
            ReportUnexpectedToken();
    }

    /// <summary>Recognises "dS/dt" in place of "S'".</summary>
    private bool TryReportLeibnizNotation()
    {
        var first = statement.First;
        if (first.IsStatementKeyword || !first.Text.StartsWith('d'))
            return false;

        int slashIndex = statement.Tokens.FindIndex(token => token.Type == DIVIDE);
        if (slashIndex is < 1 or > MaxLeibnizNumeratorTokens)
            return false;

        var denominator = statement.TokenAt(slashIndex + 1);
        if (denominator?.Text is not ("dt" or "dt2"))
            return false;

        reporter.LeibnizNotation(first.Span.Through(denominator.Span), FindDifferentiatedName());
        return true;
    }

    /// <summary>Finds the name in "dS/dt" or "d S / dt". If there is none, the advice uses S as its example.</summary>
    private string FindDifferentiatedName()
    {
        bool isJoinedToD = statement.First.Text.Length > 1;
        if (isJoinedToD)
            return statement.First.Text[1..];

        var name = statement.Tokens.Skip(1).FirstOrDefault(token => token.IsName && token.Text != "dt");
        return name?.Text ?? "S";
    }

    private bool TryReportUnknownStatement()
    {
        var first = statement.First;
        bool isEquation = first.IsName && statement.HasBeforeError(PRIME);
        if (first.IsStatementKeyword || isEquation)
            return false;

        string word = Wording.Shorten(first.Text, Reporter.MaxQuotedTokenLength);
        string problem = $"a statement cannot start with '{word}'";
        reporter.UnknownStatement(first.Span, problem, RemedyForUnknownStatement(word));
        return true;
    }

    private string RemedyForUnknownStatement(string word)
    {
        bool isAssignment = statement.TokenAt(1)?.Type == ASSIGN;
        if (statement.First.IsName && !isAssignment && StatementKeywords.Suggest(word) is { } keyword)
            return $"did you mean '{keyword}'?";
        if (statement.First.IsOperator)
            return "to continue the line above, end that line with the operator, or put the expression in brackets";
        if (statement.Contains(ARROW))
            return $"start a flow with 'flow', as in: {StatementKeywords.ExampleFor("flow")}";
        if (isAssignment)
            return $"say what it is: 'parameter {word} = ...', 'compartment {word} = ...' or 'let {word} = ...'";

        string keywords = string.Join(", ", StatementKeywords.All);
        return $"a statement starts with one of {keywords}; a comment starts with #";
    }

    /// <summary>Recognises "I[a](t - 2)". Without the strata it parses, as a call, and the binder reports it.</summary>
    private bool TryReportDelay()
    {
        if (statement.LastAccepted?.Type is not (CLOSE_LIST or PRIME) || statement.Offending is not { Type: OPEN } open)
            return false;

        var time = statement.TokenAt(statement.ErrorIndex + 1);
        var sign = statement.TokenAt(statement.ErrorIndex + 2);
        if (time?.Text != "t" || sign?.Type != MINUS)
            return false;

        reporter.Delay(open.Span.Through(sign.Span), mayBeFormulaOfTime: false);
        return true;
    }

    /// <summary>Recognises two values with nothing between them, such as "2 S".</summary>
    private bool TryReportAdjacentValues()
    {
        if (statement.LastAccepted is not { CanEndValue: true } left)
            return false;
        if (statement.Offending is not { CanStartValue: true } right)
            return false;

        bool isInExpression = statement.HasBeforeError(ASSIGN, RATE, WHEN);
        if (isInExpression)
            ReportAdjacentValues(left, right);
        return isInExpression;
    }

    private void ReportAdjacentValues(IToken left, IToken right)
    {
        var next = statement.TokenAt(statement.ErrorIndex + 1);
        var both = left.Span.Through(right.Span);
        if (right.IsStatementKeyword && next is { IsName: true })
        {
            const string remedy = "put it on a line of its own, or after ';'";
            reporter.Unexpected(right.Span, $"'{right.Text}' starts another statement", remedy);
        }
        else if (right.IsName && next?.Type == ASSIGN)
        {
            reporter.Unexpected(right.Span, $"something is missing before '{right.Text}'", RemedyBeforeAssignment());
        }
        else if (left.Type == NUMBER && right.Type == NUMBER)
        {
            const string remedy = "write a number without spaces, or put an operator between them";
            reporter.Unexpected(both, "two numbers stand side by side", remedy);
        }
        else
        {
            reporter.MissingOperator(both, left.Text, right.Text);
        }
    }

    private string RemedyBeforeAssignment()
    {
        bool isEvent = statement.First.Type is WHEN or AT or EVERY;
        bool lacksColon = isEvent && !statement.HasBeforeError(COLON, OPEN_BLOCK);
        return lacksColon ? "put ':' before what the event does" : "separate the items with commas";
    }

    private void ReportUnexpectedToken()
    {
        var previous = statement.LastAccepted;
        bool expectsValue =
            previous is null || previous.IsOperator || previous.Type is ASSIGN or RATE or OPEN or IF or THEN or ELSE;
        string remedy = RemedyForUnexpectedToken(expectsValue);

        if (statement.Offending is { } offending)
        {
            string shown = Describe(offending);
            string problem = expectsValue ? $"a value is missing before {shown}" : $"{shown} does not belong here";
            reporter.Unexpected(offending.Span, problem, remedy);
        }
        else
        {
            string problem = expectsValue ? "a value is missing" : "the statement is unfinished";
            reporter.Unexpected(statement.Last.Span, $"{problem} after {Describe(statement.Last)}", remedy);
        }
    }

    private string RemedyForUnexpectedToken(bool expectsValue)
    {
        var offending = statement.Offending;
        var previous = statement.LastAccepted;
        if (offending?.Type == ASSIGN && IsErrorInCondition())
            return "to compare, write == (or <= and >=)";

        bool hasUnfinishedIf = statement.CountBeforeError(IF) > statement.CountBeforeError(ELSE);
        if (!expectsValue && hasUnfinishedIf)
            return "an 'if' needs all its parts: if condition then a else b";

        bool expectsName = !expectsValue && previous is { CanEndValue: false };
        if (expectsName && offending is { IsReservedWord: true })
            return $"'{offending.Text}' is a reserved word; to use it as a name, put it in `backticks`";

        bool isMinusAfterName = previous?.Type == NAME && offending?.Type == MINUS;
        if (isMinusAfterName && !statement.HasBeforeError(ASSIGN, RATE))
            return "a name cannot hold '-': use _ instead, or put the name in `backticks`";

        return offending?.Type == PRIME ? "text goes in double quotes" : ExampleRemedy;
    }

    private bool IsErrorInCondition()
    {
        bool isInIfCondition = statement.CountBeforeError(IF) > statement.CountBeforeError(THEN);
        bool isInWhenCondition = statement.First.Type == WHEN && !statement.HasBeforeError(COLON);
        return isInIfCondition || isInWhenCondition;
    }

    private static string Describe(IToken token)
    {
        // Inside a block, StatementSplitter turns line breaks into separators.
        bool isLineBreak = token.Type == SEPARATOR && token.Text != ";";
        return isLineBreak ? "the end of the line" : $"'{Wording.Shorten(token.Text, Reporter.MaxQuotedTokenLength)}'";
    }
}
