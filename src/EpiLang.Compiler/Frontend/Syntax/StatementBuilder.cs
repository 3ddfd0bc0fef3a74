using Antlr4.Runtime;
using EpiLang.Runtime.Contract;
using static EpiLang.Compiler.Frontend.Syntax.EpiParser;

namespace EpiLang.Compiler.Frontend.Syntax;

/// <summary>
/// Turns ANTLR's parse tree of a statement into <see cref="Statement"/> records, so that no later stage depends on the
/// shape of the grammar.
/// </summary>
internal sealed class StatementBuilder(ExpressionBuilder expressions)
{
    /// <summary>A statement that lists several items, such as "parameter a, b", gives a record for each.</summary>
    public IEnumerable<Statement> Build(StatementContext statement) =>
        statement.GetChild(0) switch
        {
            ModelHeaderContext header => [BuildHeader(header)],
            DeclarationContext declaration => BuildDeclarations(declaration),
            DimensionContext dimension => [BuildDimension(dimension)],
            FlowContext flow => [BuildFlow(flow)],
            EquationContext equation => [BuildEquation(equation)],
            InfectedContext infected => infected.reference().Select(BuildInfected),
            DiseaseFreeContext diseaseFree => diseaseFree.assignment().Select(BuildDiseaseFree),
            SimulateContext simulate => simulate.assignment().Select(BuildSetting),
            ScenarioContext scenario => [BuildScenario(scenario)],
            AtEventContext atEvent => atEvent.expression().Select(time => BuildAtEvent(atEvent, time)),
            EveryEventContext everyEvent => [BuildEveryEvent(everyEvent)],
            WhenEventContext whenEvent => [BuildWhenEvent(whenEvent)],
            EstimateContext estimate => estimate.unknown().Select(BuildEstimate),
            ObserveContext observe => [BuildObserve(observe)],
            var other => throw new InvalidOperationException(
                $"The grammar has a statement {other.GetType().Name} that is not built."
            ),
        };

    private static HeaderStatement BuildHeader(ModelHeaderContext header) =>
        new(header.Span, header.name()?.Start.Name, header.STRING()?.Unquote());

    private IEnumerable<Declaration> BuildDeclarations(DeclarationContext declaration)
    {
        var kind = DeclarationKindOf(declaration.kind);
        return declaration.declarator().Select(declarator => BuildDeclaration(kind, declarator));
    }

    private static DeclarationKind DeclarationKindOf(IToken keyword) =>
        keyword.Type switch
        {
            PARAMETER => DeclarationKind.Parameter,
            COMPARTMENT => DeclarationKind.Compartment,
            STATE => DeclarationKind.State,
            LET => DeclarationKind.Let,
            _ => DeclarationKind.Output,
        };

    private Declaration BuildDeclaration(DeclarationKind kind, DeclaratorContext declarator)
    {
        var target = expressions.BuildReference(declarator.reference());
        var value = expressions.BuildOptional(declarator.expression());
        string? description = declarator.STRING().LastOrDefault()?.Unquote();
        return new Declaration(declarator.Span, kind, target, value, description);
    }

    private DimensionDeclaration BuildDimension(DimensionContext dimension)
    {
        var name = ExpressionBuilder.BuildName(dimension.name());
        var first = expressions.Build(dimension.expression(0));
        var last = expressions.BuildOptional(dimension.expression(1));
        return new DimensionDeclaration(dimension.Span, name, first, last);
    }

    private FlowDeclaration BuildFlow(FlowContext flow)
    {
        var name = flow.name() is null ? new NameNode(flow.Start.Span, "") : ExpressionBuilder.BuildName(flow.name());
        var target = name with { Subscripts = expressions.BuildSubscripts(flow.subscripts()) };
        var sources = BuildFlowSide(flow.sources);
        var targets = BuildFlowSide(flow.targets);
        var rate = expressions.Build(flow.expression());
        string? description = flow.STRING().LastOrDefault()?.Unquote();
        return new FlowDeclaration(flow.Span, target, sources, targets, rate, description);
    }

    private FlowTerm[] BuildFlowSide(SideContext? side) => side is null ? [] : [.. side.term().Select(BuildFlowTerm)];

    private FlowTerm BuildFlowTerm(TermContext term)
    {
        var count = term.NUMBER() is { } number
            ? expressions.BuildNumber(number.Symbol)
            : expressions.BuildOptional(term.expression());
        return new FlowTerm(count, expressions.BuildReference(term.reference()));
    }

    private Declaration BuildEquation(EquationContext equation)
    {
        var derivative = expressions.BuildPrimedName(equation.name(), equation.PRIME(), equation.subscripts());
        var value = expressions.Build(equation.expression());
        return new Declaration(equation.Span, DeclarationKind.Equation, derivative, value, Description: null);
    }

    private InfectedStatement BuildInfected(ReferenceContext name) => new(name.Span, expressions.BuildReference(name));

    private DiseaseFreeStatement BuildDiseaseFree(AssignmentContext assignment) =>
        new(assignment.Span, BuildAssignment(assignment));

    private SettingStatement BuildSetting(AssignmentContext assignment) =>
        new(assignment.Span, BuildAssignment(assignment));

    private ScenarioStatement BuildScenario(ScenarioContext scenario)
    {
        var name = ExpressionBuilder.BuildName(scenario.name());
        string? description = scenario.STRING()?.Unquote();
        return new ScenarioStatement(scenario.Span, name, description, BuildActions(scenario.actions()));
    }

    private EventStatement BuildAtEvent(AtEventContext atEvent, ExpressionContext time)
    {
        var span = atEvent.Start.Span.Through(time.Span);
        return new EventStatement(span, Trigger.At, [expressions.Build(time)], BuildActions(atEvent.actions()));
    }

    private EventStatement BuildEveryEvent(EveryEventContext everyEvent)
    {
        var span = everyEvent.Start.Span.Through(everyEvent.expression()[^1].Span);
        var first = expressions.BuildOptional(everyEvent.first);
        var period = expressions.Build(everyEvent.period);
        var last = expressions.BuildOptional(everyEvent.last);
        return new EventStatement(span, Trigger.Every, [first, period, last], BuildActions(everyEvent.actions()));
    }

    private EventStatement BuildWhenEvent(WhenEventContext whenEvent)
    {
        var span = whenEvent.Start.Span.Through(whenEvent.expression().Span);
        var trigger = whenEvent.AFTER() is null ? Trigger.When : Trigger.WhenAfterStart;
        var condition = expressions.Build(whenEvent.expression());
        return new EventStatement(span, trigger, [condition], BuildActions(whenEvent.actions()));
    }

    private EstimateStatement BuildEstimate(UnknownContext unknown)
    {
        var name = expressions.BuildReference(unknown.reference());
        var prior = unknown.call() is null ? null : expressions.BuildCall(unknown.call());
        var lower = expressions.BuildOptional(unknown.expression(0));
        var upper = expressions.BuildOptional(unknown.expression(1));
        return new EstimateStatement(unknown.Span, name, prior, lower, upper);
    }

    private ObserveStatement BuildObserve(ObserveContext observe)
    {
        var column = expressions.BuildReference(observe.reference());
        var distribution = expressions.BuildCall(observe.call());
        var function = observe.name() is null ? null : ExpressionBuilder.BuildName(observe.name());
        return new ObserveStatement(observe.Span, column, distribution) { Function = function };
    }

    private EventAction[] BuildActions(ActionsContext actions) => [.. actions.action().Select(BuildAction)];

    private EventAction BuildAction(ActionContext action)
    {
        if (action.assignment() is { } assignment)
            return BuildAssignment(assignment);

        var amount = expressions.Build(action.expression());
        var source = expressions.BuildReference(action.reference(0));
        var target = expressions.BuildReference(action.reference(1));
        return new Move(action.Span, amount, source, target);
    }

    private Assignment BuildAssignment(AssignmentContext assignment)
    {
        var target = expressions.BuildReference(assignment.reference());
        var value = expressions.Build(assignment.expression());
        return new Assignment(assignment.Span, target, value);
    }
}
