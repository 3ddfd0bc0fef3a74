using Antlr4.Runtime;
using Antlr4.Runtime.Atn;
using Antlr4.Runtime.Misc;
using EpiLang.Compiler.Frontend.Diagnostics;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>What could be parsed of a file.</summary>
/// <param name="Statements">The statements that parsed.</param>
/// <param name="NamesInUnparsedStatements">
/// The names in the statements that did not parse. They may have been declared there, so a later use of one is not
/// reported as unknown.
/// </param>
internal sealed record ParsedFile(IReadOnlyList<Statement> Statements, IReadOnlySet<string> NamesInUnparsedStatements);

/// <summary>
/// Turns a model's text into statements; it is the entry point of this folder. Each statement is parsed on its own, so
/// that one mistake gives one error.
/// </summary>
internal static class FileParser
{
    public static ParsedFile Parse(Reporter reporter)
    {
        var statements = new List<Statement>();
        var unparsedNames = new HashSet<string>();
        var builder = new StatementBuilder(new ExpressionBuilder(reporter));
        foreach (var tokens in ReadStatementTokens(reporter))
        {
            if (reporter.ErrorCount >= Limits.MaxErrorsShown)
                return new ParsedFile([], unparsedNames);

            var tree = TryParse(tokens, parser => parser.statement(), reporter);
            if (tree is not null)
                statements.AddRange(builder.Build(tree));
            else
                unparsedNames.UnionWith(tokens.Where(token => token.IsName).Select(token => token.Name));
        }
        return new ParsedFile(statements, unparsedNames);
    }

    /// <summary>Parses a value given on the command line. Returns null unless the text is one expression.</summary>
    public static Node? ParseExpression(Reporter reporter)
    {
        if (ReadStatementTokens(reporter) is not [var tokens])
            return null;

        var tree = TryParse(tokens, parser => parser.loneExpression(), reporter);
        return tree is null ? null : new ExpressionBuilder(reporter).Build(tree.expression());
    }

    private static List<List<IToken>> ReadStatementTokens(Reporter reporter)
    {
        var tokens = Tokeniser.Tokenise(reporter);
        return tokens is null ? [] : StatementSplitter.Split(tokens);
    }

    /// <summary>Parses the tokens by one rule of the grammar, or reports what is wrong and returns null.</summary>
    private static T? TryParse<T>(List<IToken> tokens, Func<EpiParser, T> rule, Reporter reporter)
        where T : class
    {
        if (DateLookalike.Find(tokens) is { } date)
        {
            reporter.MisspeltDate(date);
            return null;
        }
        return TryParse(tokens, rule, reporter, PredictionMode.SLL);
    }

    private static T? TryParse<T>(List<IToken> tokens, Func<EpiParser, T> rule, Reporter reporter, PredictionMode mode)
        where T : class
    {
        var parser = CreateParser(tokens, mode);
        try
        {
            return rule(parser);
        }
        catch (ParseCanceledException cancelled) when (cancelled.InnerException is RecognitionException error)
        {
            // SLL prediction is quicker and nearly always enough, but only full LL can tell that the text is wrong.
            if (mode == PredictionMode.SLL)
                return TryParse(tokens, rule, reporter, PredictionMode.LL);

            int errorIndex = Math.Min(error.OffendingToken.TokenIndex, tokens.Count);
            new SyntaxAdvice(reporter, new FailedStatement(tokens, errorIndex)).Report();
            return null;
        }
        catch (InsufficientExecutionStackException)
        {
            int errorIndex = Math.Min(parser.CurrentToken.TokenIndex, tokens.Count - 1);
            reporter.NestedTooDeeply(tokens[errorIndex].Span);
            return null;
        }
    }

    /// <summary>A parser that prints nothing, and throws at the first error instead of recovering.</summary>
    private static DepthLimitedParser CreateParser(List<IToken> tokens, PredictionMode mode)
    {
        var input = new CommonTokenStream(new ListTokenSource(tokens));
        var parser = new DepthLimitedParser(input) { ErrorHandler = new BailErrorStrategy() };
        parser.RemoveErrorListeners();
        parser.Interpreter.PredictionMode = mode;
        return parser;
    }

    /// <summary>Limits the nesting that needs no brackets, such as a chain of powers or ifs.</summary>
    private sealed class DepthLimitedParser(ITokenStream input) : EpiParser(input, TextWriter.Null, TextWriter.Null)
    {
        // The grammar passes through this many rules for each level of brackets.
        private const int RulesPerLevel = 11;

        // These leave room for the rules of the statement around an expression, and for its innermost value.
        private const int SpareLevels = 2;

        private const int MaxRuleDepth = (Limits.MaxNesting + SpareLevels) * RulesPerLevel;

        private int ruleDepth;

        public override void EnterRule(ParserRuleContext localctx, int state, int ruleIndex)
        {
            ruleDepth++;
            if (ruleDepth > MaxRuleDepth)
                throw new InsufficientExecutionStackException();

            base.EnterRule(localctx, state, ruleIndex);
        }

        public override void ExitRule()
        {
            ruleDepth--;
            base.ExitRule();
        }
    }
}
