using Antlr4.Runtime;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>
/// Cuts a file's tokens into statements. It owns the rules for line breaks, so the grammar never sees one: a line
/// break ends the statement, is dropped, or becomes a ';' between the actions of a block.
/// </summary>
internal sealed class StatementSplitter
{
    private readonly List<IToken> tokens;
    private readonly List<List<IToken>> statements = [];
    private readonly Stack<IToken> openBrackets = new();
    private List<IToken> current = [];

    private StatementSplitter(List<IToken> tokens) => this.tokens = tokens;

    private bool IsInBlock => openBrackets.Any(bracket => bracket.Type == OPEN_BLOCK);

    private bool IsInParenthesesOrList => openBrackets.TryPeek(out var innermost) && innermost.Type != OPEN_BLOCK;

    /// <summary>The tokens of each statement. No statement is empty.</summary>
    public static List<List<IToken>> Split(List<IToken> tokens) => new StatementSplitter(tokens).ReadStatements();

    private List<List<IToken>> ReadStatements()
    {
        for (int i = 0; i < tokens.Count; i++)
        {
            var token = tokens[i];
            if (token.Type == NEWLINE)
                HandleLineBreak(i);
            else if (token.Type == SEPARATOR && openBrackets.Count == 0)
                EndStatement();
            else
                Append(token);
        }

        EndStatement();
        return statements;
    }

    private void HandleLineBreak(int position)
    {
        if (current.Count == 0)
            return;

        if (IsStartOfStatement(position + 1))
        {
            EndStatement();
            return;
        }

        var next = tokens.ElementAtOrDefault(position + 1);
        bool continuesOnNextLine = IsInParenthesesOrList || NeedsMoreAfter(current[^1]) || ContinuesLineAbove(next);
        if (continuesOnNextLine)
            return;

        if (IsInBlock)
            current.Add(new CommonToken(tokens[position]) { Type = SEPARATOR });
        else
            EndStatement();
    }

    // A keyword followed by a name or a number cannot continue an expression. Taking it as a new statement keeps an
    // unfinished line from swallowing the next one.
    private bool IsStartOfStatement(int position)
    {
        if (position + 1 >= tokens.Count || !tokens[position].IsStatementKeyword)
            return false;

        var keyword = tokens[position];
        var second = tokens[position + 1];
        if (second.IsName)
        {
            // In "state in region" the keyword is only the name of an index.
            bool mayBeIndexBinding = second.Type is IN or WHERE && !IsInBlock;
            return !mayBeIndexBinding;
        }

        bool isUnnamedFlow = keyword.Type == FLOW && second.Type is ARROW or OPEN_LIST;
        return isUnnamedFlow || second.Type is NUMBER or DATE;
    }

    private static bool NeedsMoreAfter(IToken last) =>
        last.IsOperator
        || last.Type is COMMA or COLON or RATE or ASSIGN or ARROW or TILDE or RANGE or IF or THEN or ELSE;

    private static bool ContinuesLineAbove(IToken? first) => first?.Type is RATE or THEN or ELSE or OPEN_BLOCK;

    private void EndStatement()
    {
        openBrackets.Clear();
        if (current.Count == 0)
            return;

        statements.Add(current);
        current = [];
    }

    // Brackets need not match here: the parser reports that, for this statement alone.
    private void Append(IToken token)
    {
        if (token.IsOpeningBracket)
            openBrackets.Push(token);
        else if (token.Type == CLOSE_BLOCK)
            openBrackets.Clear();
        else if (token.IsClosingBracket && IsInParenthesesOrList)
            openBrackets.Pop();

        current.Add(token);
    }
}
