using Antlr4.Runtime;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Diagnostics;
using static EpiLang.Compiler.Frontend.Syntax.EpiLexer;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Says in a modeller's words what is wrong with a statement, given the token at which parsing stopped.</summary>
internal sealed class SyntaxAdvice(Reporter reporter, List<IToken> tokens, int stop)
{
    private static readonly Dictionary<string, string> Examples = new()
    {
        ["model"] = "model SIR \"description\"",
        ["parameter"] = "parameter beta = 0.5 \"description\", gamma = 1 / 7",
        ["compartment"] = "compartment S = 990, I = 10, R",
        ["state"] = "state y = 1",
        ["let"] = "let N = S + I + R",
        ["output"] = "output prevalence = I / N",
        ["dimension"] = "dimension age = [child, adult]",
        ["flow"] = "flow infection: S -> I @ beta * S * I / N",
        ["infected"] = "infected E, I",
        ["disease_free"] = "disease_free S = 1000, R = 0",
        ["simulate"] = "simulate from = 0, to = 160",
        ["scenario"] = "scenario strict { beta = 0.2; I = 50 }",
        ["at"] = "at 30: contact = 0.4",
        ["every"] = "every 7 from 30 to 90: move 100 from S to V",
        ["when"] = "when H > beds: contact = 0.3",
        ["estimate"] = "estimate beta in 0..10, gamma ~ normal(0.4, 0.5)",
        ["observe"] = "observe cases ~ poisson(incidence(infection))",
    };

    private static readonly Dictionary<string, string> Synonyms = new()
    {
        ["param"] = "parameter",
        ["params"] = "parameter",
        ["const"] = "parameter",
        ["constant"] = "parameter",
        ["var"] = "state",
        ["variable"] = "state",
        ["species"] = "compartment",
        ["stock"] = "compartment",
        ["transition"] = "flow",
        ["reaction"] = "flow",
        ["run"] = "simulate",
        ["dim"] = "dimension",
    };

    private IToken First => tokens[0];

    private IToken? Found => tokens.ElementAtOrDefault(stop);

    private IToken? Before => tokens.ElementAtOrDefault(stop - 1);

    private string Example => $"write it as in: {Examples.GetValueOrDefault(First.Text, "y' = 2 * t * y")}";

    public void Report()
    {
        if (
            !(
                Leibniz()
                || BadCharacter()
                || NotAStatement()
                || DecimalComma()
                || WrongArrow()
                || Unclosed()
                || MissingRate()
                || MissingOperator()
            )
        )
            Unexpected();
    }

    private static string Shown(IToken token) =>
        token.Type == SEPARATOR && token.Text != ";" ? "the end of the line" : $"'{Wording.Shorten(token.Text, 30)}'";

    private bool Leibniz()
    {
        int slash = tokens.FindIndex(token => token.Type == DIVIDE);
        if (
            First.IsStatementKeyword
            || !First.Text.StartsWith('d')
            || slash is < 1 or > 4
            || tokens.ElementAtOrDefault(slash + 1)?.Text is not ("dt" or "dt2")
        )
            return false;
        string name =
            First.Text.Length > 1
                ? First.Text[1..]
                : tokens.Skip(1).FirstOrDefault(token => token.IsName && token.Text != "dt")?.Text ?? "S";
        reporter.LeibnizNotation(First.Span.Through(tokens[slash + 1].Span), name);
        return true;
    }

    private bool BadCharacter()
    {
        int at = tokens.FindIndex(token => token.Type == UNKNOWN);
        if (
            Found?.Type == DIVIDE
            && (Before?.Type == DIVIDE || (stop == 0 && tokens.ElementAtOrDefault(1)?.Type is DIVIDE or TIMES))
        )
        {
            reporter.BadCharacter((stop == 0 ? Found : tokens[stop - 1]).Span, "'//'", "a comment starts with #");
            return true;
        }
        if (at < 0)
            return false;
        char c = tokens[at].Text[0];
        if (c is '"' or '\u201C' or '\u201D' or '`')
        {
            reporter.Unclosed(tokens[at].Span, c == '`' ? "backtick" : "quotation mark", "one on the same line");
            return true;
        }
        reporter.BadCharacter(
            tokens[at].Span,
            char.IsControl(c) || c == '\uFFFD' ? $"the character U+{(int)c:X4}" : $"'{c}'",
            c switch
            {
                '%' when at == 0 => "a comment starts with #",
                '%' => "write a percentage as a fraction (0.05 for 5%), and a remainder as mod(a, b)",
                '&' => "write 'and'",
                '|' => "write 'or', or abs(x) for an absolute value",
                '!' => "write 'not', or != for 'differs from'",
                '?' => "write 'if condition then a else b'",
                '²' or '³' => "write a power with ^, as in x^2",
                '√' => "write sqrt(x)",
                '.' => "a name cannot hold a point: use _ instead, or put the name in `backticks`",
                '\\' => "a line goes on by itself when it ends with an operator; write Greek letters as beta or β",
                _ when char.IsControl(c) => "this may not be a text file; save the model as plain text",
                _ => "remove it, or put a name that holds it in `backticks`",
            }
        );
        return true;
    }

    private bool NotAStatement()
    {
        if (First.IsStatementKeyword || (First.IsName && tokens.Take(stop).Any(token => token.Type == PRIME)))
            return false;
        string word = Wording.Shorten(First.Text, 30);
        string? keyword =
            First.IsName && tokens.ElementAtOrDefault(1)?.Type != ASSIGN
                ? Synonyms.GetValueOrDefault(word) ?? Wording.Closest(word, Examples.Keys)
                : null;
        string remedy =
            keyword is not null ? $"did you mean '{keyword}'?"
            : First.IsOperator
                ? "to continue the line above, end that line with the operator, or put the expression in brackets"
            : tokens.Exists(token => token.Type == ARROW) ? $"start a flow with 'flow', as in: {Examples["flow"]}"
            : tokens.ElementAtOrDefault(1)?.Type == ASSIGN
                ? $"say what it is: 'parameter {word} = ...', 'compartment {word} = ...' or 'let {word} = ...'"
            : $"a statement starts with one of {string.Join(", ", Examples.Keys)}; a comment starts with #";
        reporter.UnknownStatement(First.Span, $"a statement cannot start with '{word}'", remedy);
        return true;
    }

    private bool DecimalComma()
    {
        for (int comma = Math.Max(1, stop - 1); comma <= stop && comma + 1 < tokens.Count; comma++)
        {
            var (left, right) = (tokens[comma - 1], tokens[comma + 1]);
            if (
                tokens[comma].Type != COMMA
                || left.Type != NUMBER
                || right.Type != NUMBER
                || !left.Touches(tokens[comma])
                || !tokens[comma].Touches(right)
            )
                continue;
            reporter.DecimalComma(left.Span.Through(right.Span));
            return true;
        }
        return false;
    }

    private bool WrongArrow()
    {
        if (First.Type != FLOW)
            return false;
        int at = tokens.FindIndex(token =>
            token.Type is ASSIGN or MINUS or GREATER or LESS or EQUAL or ARROW or RATE or TO && token.TokenIndex >= stop
        );
        if (tokens.Take(stop).Any(token => token.Type == ARROW) || at < 0 || tokens[at].Type is ARROW or RATE)
            return false;
        int last = at;
        while (
            last + 1 < tokens.Count
            && tokens[last].Touches(tokens[last + 1])
            && tokens[last + 1].Type is ASSIGN or MINUS or GREATER or ARROW
        )
            last++;
        var span = tokens[at].Span.Through(tokens[last].Span);
        if (last == at && tokens.Exists(token => token.Type == ARROW))
            return false;
        reporter.BadFlow(
            span,
            $"'{reporter.Source[span]}' is not the arrow of a flow",
            tokens[at].Type == LESS
                ? "write -> from the source to the target, and one flow for each direction"
                : "write ->, as in: " + Examples["flow"]
        );
        return true;
    }

    private bool Unclosed()
    {
        var open = new Stack<IToken>();
        foreach (var token in tokens)
        {
            if (token.Opens)
                open.Push(token);
            else if (token.Closes && (open.Count == 0 || open.Peek().Type + 1 != token.Type))
            {
                if (open.Count > 0 && open.Peek().Type != OPEN_BLOCK)
                    break;
                reporter.Unexpected(
                    token.Span,
                    $"this '{token.Text}' closes nothing",
                    "remove it, or add the bracket that opens it"
                );
                return true;
            }
            else if (token.Closes)
                open.Pop();
        }
        if (!open.TryPeek(out var unclosed))
            return false;
        reporter.Unclosed(
            unclosed.Span,
            $"'{unclosed.Text}'",
            unclosed.Type switch
            {
                OPEN => "')'",
                OPEN_LIST => "']'",
                _ => "'}'",
            }
        );
        return true;
    }

    private bool MissingRate()
    {
        if (
            First.Type != FLOW
            || tokens.Exists(token => token.Type == RATE)
            || !tokens.Take(stop).Any(token => token.Type == ARROW)
        )
            return false;
        reporter.BadFlow((Found ?? tokens[^1]).Span, "this flow has no '@' before its rate", Example);
        return true;
    }

    private bool MissingOperator()
    {
        if (
            Before is not { EndsValue: true } left
            || Found is not { StartsValue: true } right
            || !tokens.Take(stop).Any(token => token.Type is ASSIGN or RATE or WHEN)
        )
            return false;
        var next = tokens.ElementAtOrDefault(stop + 1);
        if (right.IsStatementKeyword && next?.IsName == true)
            reporter.Unexpected(
                right.Span,
                $"'{right.Text}' starts another statement",
                "put it on a line of its own, or after ';'"
            );
        else if (right.IsName && next?.Type == ASSIGN)
            reporter.Unexpected(
                right.Span,
                $"something is missing before '{right.Text}'",
                First.Type is WHEN or AT or EVERY && !tokens.Take(stop).Any(token => token.Type is COLON or OPEN_BLOCK)
                    ? "put ':' before what the event does"
                    : "separate the items with commas"
            );
        else if (left.Type == NUMBER && right.Type == NUMBER)
            reporter.Unexpected(
                left.Span.Through(right.Span),
                "two numbers stand side by side",
                "write a number without spaces, or put an operator between them"
            );
        else
            reporter.MissingOperator(left.Span.Through(right.Span), left.Text, right.Text);
        return true;
    }

    private void Unexpected()
    {
        var earlier = tokens.Take(stop).ToList();
        int Count(int type) => earlier.Count(token => token.Type == type);
        bool wantsValue =
            Before is null || Before.IsOperator || Before.Type is ASSIGN or RATE or OPEN or IF or THEN or ELSE;
        string remedy =
            Found?.Type == ASSIGN && (Count(IF) > Count(THEN) || (First.Type == WHEN && Count(COLON) == 0))
                ? "to compare, write == (or <= and >=)"
            : !wantsValue && Count(IF) > Count(ELSE) ? "an 'if' needs all its parts: if condition then a else b"
            : Found?.Type is >= IF and <= NOT && !wantsValue && Before?.EndsValue == false
                ? $"'{Found.Text}' is a reserved word; to use it as a name, put it in `backticks`"
            : Before?.Type == NAME && Found?.Type == MINUS && Count(ASSIGN) + Count(RATE) == 0
                ? "a name cannot hold '-': use _ instead, or put the name in `backticks`"
            : Found?.Type == PRIME ? "text goes in double quotes"
            : Example;
        if (Found is null)
            reporter.Unexpected(
                tokens[^1].Span,
                wantsValue
                    ? $"a value is missing after {Shown(tokens[^1])}"
                    : $"the statement is unfinished after {Shown(tokens[^1])}",
                remedy
            );
        else
            reporter.Unexpected(
                Found.Span,
                wantsValue ? $"a value is missing before {Shown(Found)}" : $"{Shown(Found)} does not belong here",
                remedy
            );
    }
}
