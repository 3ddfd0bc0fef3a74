using System.Globalization;
using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using EpiLang.Compiler.Frontend.Diagnostics;
using static EpiLang.Compiler.Frontend.Syntax.EpiParser;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>
/// Turns ANTLR's parse tree of an expression into <see cref="Node"/> records, and reports the numbers and dates that
/// have no value.
/// </summary>
internal sealed class ExpressionBuilder(Reporter reporter)
{
    // Numbers are kept as exact fractions, so their length bounds the cost of arithmetic on them.
    private const int MaxNumberLength = 800;

    private const char UnicodeMinus = '\u2212';
    private const string DoublePrime = "\u2033";

    /// <summary>Builds any rule of the grammar from "expression" down to "primary".</summary>
    public Node Build(ParserRuleContext context)
    {
        // The grammar has a rule for each level of precedence. A level with no operator only wraps the next.
        while (context is not PrimaryContext && context.ChildCount == 1)
            context = (ParserRuleContext)context.GetChild(0);

        return context switch
        {
            PrimaryContext primary => BuildPrimary(primary),
            NegationContext negation => new UnaryNode(negation.Span, Operator.Not, Build(negation.negation())),
            UnaryContext { sign: { } sign } unary => new UnaryNode(unary.Span, OperatorOf(sign), Build(unary.unary())),
            UnaryContext power => new PowerNode(power.Span, BuildPrimary(power.primary()), Build(power.unary())),
            _ => BuildChain(context),
        };
    }

    public Node? BuildOptional(ExpressionContext? expression) => expression is null ? null : Build(expression);

    private ChainNode BuildChain(ParserRuleContext chain)
    {
        // The children alternate between operands and operators.
        Node[] operands = [.. chain.children.OfType<ParserRuleContext>().Select(Build)];
        var operators = new List<Operator>();
        for (int i = 1; i < chain.ChildCount; i += 2)
        {
            var terminal = (ITerminalNode)chain.GetChild(i);
            operators.Add(OperatorOf(terminal.Symbol));
        }
        return new ChainNode(chain.Span, operands, operators);
    }

    private static Operator OperatorOf(IToken token) =>
        token.Type switch
        {
            PLUS => Operator.Plus,
            MINUS => Operator.Minus,
            TIMES => Operator.Times,
            DIVIDE => Operator.Divide,
            LESS => Operator.Less,
            LESS_EQUAL => Operator.LessEqual,
            GREATER => Operator.Greater,
            GREATER_EQUAL => Operator.GreaterEqual,
            EQUAL => Operator.Equal,
            NOT_EQUAL => Operator.NotEqual,
            AND => Operator.And,
            _ => Operator.Or,
        };

    private Node BuildPrimary(PrimaryContext primary)
    {
        var firstChild = primary.GetChild(0);
        if (firstChild is CallContext call)
            return BuildCall(call);
        if (firstChild is ReferenceContext reference)
            return BuildReference(reference);

        return primary.Start.Type switch
        {
            NUMBER => BuildNumber(primary.Start),
            DATE => BuildDate(primary.Start),
            STRING => new TextNode(primary.Span, primary.STRING().Unquote()),
            OPEN => Build(primary.expression(0)) with { Span = primary.Span },
            OPEN_LIST => new ListNode(primary.Span, [.. primary.expression().Select(Build)]),
            _ => BuildIf(primary),
        };
    }

    public Node BuildNumber(IToken token)
    {
        string digits = token.Text.Replace(UnicodeMinus, '-');
        if (digits.Length <= MaxNumberLength && IsInDoubleRange(digits))
            return new NumberNode(token.Span, digits);

        reporter.NumberOutOfRange(token.Span);
        return new InvalidNode(token.Span);
    }

    private static bool IsInDoubleRange(string digits)
    {
        double value = double.Parse(digits, CultureInfo.InvariantCulture);
        if (value != 0)
            return double.IsFinite(value);

        string mantissa = digits.Split('e', 'E')[0];
        bool hasUnderflowed = mantissa.AsSpan().ContainsAnyInRange('1', '9');
        return !hasUnderflowed;
    }

    private Node BuildDate(IToken token)
    {
        var culture = CultureInfo.InvariantCulture;
        if (DateOnly.TryParseExact(token.Text, "yyyy-MM-dd", culture, DateTimeStyles.None, out var date))
            return new DateNode(token.Span, date);

        reporter.ImpossibleDate(token.Span);
        return new InvalidNode(token.Span);
    }

    private IfNode BuildIf(PrimaryContext primary)
    {
        var condition = Build(primary.expression(0));
        var then = Build(primary.expression(1));
        var otherwise = Build(primary.expression(2));
        return new IfNode(primary.Span, condition, then, otherwise);
    }

    public CallNode BuildCall(CallContext call) =>
        new(call.Span, BuildName(call.name()), [.. call.argument().Select(BuildArgument)]);

    public static NameNode BuildName(NameContext name) =>
        new(name.Span, name.Start.Name) { IsQuoted = name.Start.Type == QUOTED_NAME };

    public NameNode BuildReference(ReferenceContext reference) =>
        BuildPrimedName(reference.name(), reference.PRIME(), reference.subscripts());

    /// <summary>The primes become part of the name, whether they stand before the subscripts or after them.</summary>
    public NameNode BuildPrimedName(NameContext name, ITerminalNode[] primes, SubscriptsContext? subscripts)
    {
        int derivativeOrder = 0;
        int end = subscripts?.Span.End ?? name.Span.End;
        foreach (var prime in primes)
        {
            derivativeOrder += prime.GetText() == DoublePrime ? 2 : 1;
            end = Math.Max(end, prime.Symbol.Span.End);
        }

        var span = new Span(name.Start.StartIndex, end);
        string primedName = name.Start.Name + new string('\'', derivativeOrder);
        bool isQuoted = name.Start.Type == QUOTED_NAME;
        return new NameNode(span, primedName, BuildSubscripts(subscripts)) { IsQuoted = isQuoted };
    }

    public Node[]? BuildSubscripts(SubscriptsContext? subscripts) =>
        subscripts is null ? null : [.. subscripts.argument().Select(BuildArgument)];

    private Node BuildArgument(ArgumentContext argument)
    {
        if (argument.IN() is not null)
        {
            var index = BuildName(argument.name(0));
            var dimension = BuildName(argument.name(1));
            var guard = BuildOptional(argument.expression(0));
            return new IndexBindingNode(argument.Span, index, dimension, guard);
        }

        if (argument.COLON() is not null)
        {
            var key = Build(argument.expression(0));
            var value = Build(argument.expression(1));
            return new KeyValueNode(argument.Span, key, value);
        }

        return Build(argument.expression(0));
    }
}
