using Antlr4.Runtime;
using Antlr4.Runtime.Atn;
using Antlr4.Runtime.Misc;
using EpiLang.Compiler.Frontend.Diagnostics;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Text to statements.</summary>
internal static class FileParser
{
    // The grammar passes through this many rules for each level of brackets.
    private const int RulesPerLevel = 11;

    public static ParsedFile Parse(Reporter reporter)
    {
        var (statements, doubtful) = (new List<Statement>(), new HashSet<string>());
        var builder = new SyntaxBuilder(reporter);
        foreach (var tokens in StatementSplitter.Split(reporter) ?? [])
        {
            if (reporter.ErrorCount >= Limits.ErrorsShown)
                return new ParsedFile([], doubtful);
            if (Try(tokens, parser => parser.statement(), reporter) is { } tree)
                statements.AddRange(builder.Statements(tree));
            else
                doubtful.UnionWith(tokens.Where(token => token.IsName).Select(token => token.Name));
        }
        return new ParsedFile(statements, doubtful);
    }

    public static Node? ParseExpression(Reporter reporter) =>
        StatementSplitter.Split(reporter) is [var tokens]
        && Try(tokens, parser => parser.loneExpression(), reporter) is { } tree
            ? new SyntaxBuilder(reporter).Expression(tree.expression())
            : null;

    // SLL is quicker and nearly always enough; full LL has the last word on what is a mistake.
    private static T? Try<T>(List<IToken> tokens, Func<EpiParser, T> rule, Reporter reporter, bool quickly = true)
        where T : class
    {
        if (DateLookalike.Find(tokens) is { } date)
        {
            reporter.MisspeltDate(date);
            return null;
        }
        var parser = new DepthLimitedParser(new CommonTokenStream(new ListTokenSource(tokens)))
        {
            ErrorHandler = new BailErrorStrategy(),
        };
        parser.RemoveErrorListeners();
        parser.Interpreter.PredictionMode = quickly ? PredictionMode.SLL : PredictionMode.LL;
        try
        {
            return rule(parser);
        }
        catch (ParseCanceledException stop) when (stop.InnerException is RecognitionException mistake)
        {
            if (quickly)
                return Try(tokens, rule, reporter, quickly: false);
            new SyntaxAdvice(reporter, tokens, Math.Min(mistake.OffendingToken.TokenIndex, tokens.Count)).Report();
        }
        catch (InsufficientExecutionStackException)
        {
            reporter.NestedTooDeeply(tokens[Math.Min(parser.CurrentToken.TokenIndex, tokens.Count - 1)].Span);
        }
        return null;
    }

    private sealed class DepthLimitedParser(ITokenStream input) : EpiParser(input, TextWriter.Null, TextWriter.Null)
    {
        private int depth;

        public override void EnterRule(ParserRuleContext localctx, int state, int ruleIndex)
        {
            if (++depth > (Limits.Nesting + 2) * RulesPerLevel)
                throw new InsufficientExecutionStackException();
            base.EnterRule(localctx, state, ruleIndex);
        }

        public override void ExitRule()
        {
            depth--;
            base.ExitRule();
        }
    }
}
