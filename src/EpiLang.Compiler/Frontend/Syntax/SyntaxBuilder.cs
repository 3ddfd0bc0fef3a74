using System.Globalization;
using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Files;
using static EpiLang.Compiler.Frontend.Syntax.EpiParser;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>Turns ANTLR's parse tree into nodes, so that no later stage depends on the grammar's shape.</summary>
internal sealed class SyntaxBuilder(Reporter reporter)
{
    private const int MostDigits = 800;

    public IEnumerable<Statement> Statements(StatementContext statement) =>
        statement.GetChild(0) switch
        {
            ModelHeaderContext c => [new HeaderStatement(SpanOf(c), c.name()?.Start.Name, Text(c.STRING()))],
            DeclarationContext c => c.declarator()
                .Select(d => new Declaration(
                    SpanOf(d),
                    KindOf(c.kind),
                    Reference(d.reference()),
                    Optional(d.expression()),
                    Text(d.STRING().LastOrDefault())
                )),
            DimensionContext c =>
            [
                new DimensionDeclaration(
                    SpanOf(c),
                    Name(c.name()),
                    Expression(c.expression(0)),
                    Optional(c.expression(1))
                ),
            ],
            FlowContext c => [Flow(c)],
            EquationContext c =>
            [
                new Declaration(
                    SpanOf(c),
                    DeclarationKind.Equation,
                    Primed(c.name(), c.PRIME(), c.subscripts()),
                    Expression(c.expression()),
                    null
                ),
            ],
            InfectedContext c => c.reference().Select(name => new InfectedStatement(SpanOf(name), Reference(name))),
            DiseaseFreeContext c => c.assignment().Select(a => new DiseaseFreeStatement(SpanOf(a), Assignment(a))),
            SimulateContext c => c.assignment().Select(a => new SettingStatement(SpanOf(a), Assignment(a))),
            ScenarioContext c =>
            [
                new ScenarioStatement(SpanOf(c), Name(c.name()), Text(c.STRING()), Actions(c.actions())),
            ],
            AtEventContext c => c.expression()
                .Select(time => new EventStatement(
                    c.Start.Span.Through(SpanOf(time)),
                    Trigger.At,
                    [Expression(time)],
                    Actions(c.actions())
                )),
            EveryEventContext c =>
            [
                new EventStatement(
                    Head(c, c.expression()[^1]),
                    Trigger.Every,
                    [Optional(c.first), Expression(c.period), Optional(c.last)],
                    Actions(c.actions())
                ),
            ],
            WhenEventContext c =>
            [
                new EventStatement(
                    Head(c, c.expression()),
                    c.AFTER() is null ? Trigger.When : Trigger.WhenAfterStart,
                    [Expression(c.expression())],
                    Actions(c.actions())
                ),
            ],
            EstimateContext c => c.unknown()
                .Select(u => new EstimateStatement(
                    SpanOf(u),
                    Reference(u.reference()),
                    u.call() is { } prior ? Call(prior) : null,
                    Optional(u.expression(0)),
                    Optional(u.expression(1))
                )),
            ObserveContext c => [new ObserveStatement(SpanOf(c), Reference(c.reference()), Call(c.call()))],
            var other => throw new InvalidOperationException(
                $"The grammar has a statement {other.GetType().Name} that is not built."
            ),
        };

    public Node Expression(ParserRuleContext context)
    {
        while (context is not PrimaryContext && context.ChildCount == 1)
            context = (ParserRuleContext)context.GetChild(0);
        var span = SpanOf(context);
        return context switch
        {
            PrimaryContext c => Primary(c),
            NegationContext c => new UnaryNode(span, Operator.Not, Expression(c.negation())),
            UnaryContext { sign: { } sign } c => new UnaryNode(span, OperatorOf(sign), Expression(c.unary())),
            UnaryContext c => new PowerNode(span, Primary(c.primary()), Expression(c.unary())),
            _ => new ChainNode(
                span,
                [.. context.children.OfType<ParserRuleContext>().Select(Expression)],
                Operators(context)
            ),
        };
    }

    private static List<Operator> Operators(ParserRuleContext chain)
    {
        var operators = new List<Operator>();
        for (int i = 1; i < chain.ChildCount; i += 2)
            operators.Add(OperatorOf(((ITerminalNode)chain.GetChild(i)).Symbol));
        return operators;
    }

    private static Span SpanOf(ParserRuleContext context) => context.Start.Span.Through(context.Stop.Span);

    private static Span Head(ParserRuleContext statement, ParserRuleContext last) =>
        statement.Start.Span.Through(SpanOf(last));

    private static NameNode Name(NameContext name) =>
        new(SpanOf(name), name.Start.Name) { IsQuoted = name.Start.Type == QUOTED_NAME };

    private static string? Text(ITerminalNode? text) =>
        text is null ? null : UnicodeText.Normalise(text.GetText()[1..^1].Replace("\"\"", "\""));

    private static DeclarationKind KindOf(IToken keyword) =>
        keyword.Type switch
        {
            PARAMETER => DeclarationKind.Parameter,
            COMPARTMENT => DeclarationKind.Compartment,
            STATE => DeclarationKind.State,
            LET => DeclarationKind.Let,
            _ => DeclarationKind.Output,
        };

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

    private Node? Optional(ExpressionContext? context) => context is null ? null : Expression(context);

    private Node Primary(PrimaryContext c) =>
        c.GetChild(0) switch
        {
            CallContext call => Call(call),
            ReferenceContext reference => Reference(reference),
            _ => c.Start.Type switch
            {
                NUMBER => Number(c.Start),
                DATE => Date(c.Start),
                STRING => new TextNode(SpanOf(c), Text(c.STRING()) ?? ""),
                OPEN => Expression(c.expression(0)) with { Span = SpanOf(c) },
                OPEN_LIST => new ListNode(SpanOf(c), [.. c.expression().Select(Expression)]),
                _ => new IfNode(
                    SpanOf(c),
                    Expression(c.expression(0)),
                    Expression(c.expression(1)),
                    Expression(c.expression(2))
                ),
            },
        };

    private Node Number(IToken token)
    {
        string digits = token.Text.Replace('\u2212', '-');
        double value = digits.Length > MostDigits ? double.NaN : double.Parse(digits, CultureInfo.InvariantCulture);
        if (double.IsFinite(value) && (value != 0 || !digits.Split('e', 'E')[0].AsSpan().ContainsAnyInRange('1', '9')))
            return new NumberNode(token.Span, digits);
        reporter.NumberOutOfRange(token.Span);
        return new InvalidNode(token.Span);
    }

    private Node Date(IToken token)
    {
        if (
            DateOnly.TryParseExact(
                token.Text,
                "yyyy-MM-dd",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var date
            )
        )
            return new DateNode(token.Span, date);
        reporter.ImpossibleDate(token.Span);
        return new InvalidNode(token.Span);
    }

    private CallNode Call(CallContext c) => new(SpanOf(c), Name(c.name()), [.. c.argument().Select(Argument)]);

    private NameNode Reference(ReferenceContext c) => Primed(c.name(), c.PRIME(), c.subscripts());

    private NameNode Primed(NameContext name, ITerminalNode[] primes, SubscriptsContext? subscripts)
    {
        int order = 0,
            end = Math.Max(name.Stop.StopIndex, subscripts?.Stop.StopIndex ?? 0);
        foreach (var prime in primes)
            (order, end) = (order + (prime.GetText() == "\u2033" ? 2 : 1), Math.Max(end, prime.Symbol.StopIndex));
        return new NameNode(
            new Span(name.Start.StartIndex, end + 1),
            name.Start.Name + new string('\'', order),
            Subscripts(subscripts)
        )
        {
            IsQuoted = name.Start.Type == QUOTED_NAME,
        };
    }

    private Node[]? Subscripts(SubscriptsContext? c) => c is null ? null : [.. c.argument().Select(Argument)];

    private Node Argument(ArgumentContext c) =>
        c.IN() is not null ? new BinderNode(SpanOf(c), Name(c.name(0)), Name(c.name(1)), Optional(c.expression(0)))
        : c.COLON() is not null ? new PointNode(SpanOf(c), Expression(c.expression(0)), Expression(c.expression(1)))
        : Expression(c.expression(0));

    private FlowDeclaration Flow(FlowContext c)
    {
        FlowTerm[] Side(SideContext? side) =>
            [
                .. (side?.term() ?? []).Select(term => new FlowTerm(
                    term.NUMBER() is { } count ? Number(count.Symbol) : Optional(term.expression()),
                    Reference(term.reference())
                )),
            ];
        var name = (c.name() is { } named ? Name(named) : new NameNode(c.Start.Span, "")) with
        {
            Subscripts = Subscripts(c.subscripts()),
        };
        return new FlowDeclaration(
            SpanOf(c),
            name,
            Side(c.sources),
            Side(c.targets),
            Expression(c.expression()),
            Text(c.STRING().LastOrDefault())
        );
    }

    private Assignment Assignment(AssignmentContext c) =>
        new(SpanOf(c), Reference(c.reference()), Expression(c.expression()));

    private EventAction[] Actions(ActionsContext actions) =>
        [
            .. actions
                .action()
                .Select(
                    EventAction (c) =>
                        c.assignment() is { } assignment
                            ? Assignment(assignment)
                            : new Move(
                                SpanOf(c),
                                Expression(c.expression()),
                                Reference(c.reference(0)),
                                Reference(c.reference(1))
                            )
                ),
        ];
}
