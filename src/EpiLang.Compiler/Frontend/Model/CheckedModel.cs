using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Inference;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>A model whose names are resolved and whose rules hold. Everything in it is a family; nothing is expanded.</summary>
internal sealed record CheckedModel
{
    public required SourceText Source { get; init; }

    public required string Name { get; init; }

    public required string? Description { get; init; }

    public required IReadOnlyList<Dimension> Dimensions { get; init; }

    public required IReadOnlyList<Symbol> Parameters { get; init; }

    /// <summary>Compartments and states, as declared.</summary>
    public required IReadOnlyList<Symbol> States { get; init; }

    /// <summary>The declared lets and outputs.</summary>
    public required IReadOnlyList<Symbol> Lets { get; init; }

    public required IReadOnlyList<Symbol> Outputs { get; init; }

    /// <summary>The values of parameters and starting values, each after those that it uses.</summary>
    public required IReadOnlyList<InitialValue> InitialValues { get; init; }

    public required IReadOnlyList<Flow> Flows { get; init; }

    public required IReadOnlyList<Equation> Equations { get; init; }

    public required IReadOnlyList<WindowedIncidence> Incidences { get; init; }

    public required IReadOnlyList<ModelEvent> Events { get; init; }

    public required IReadOnlyList<Scenario> Scenarios { get; init; }

    public required IReadOnlyList<Selection> Infected { get; init; }

    public required IReadOnlyList<AssignAction> DiseaseFree { get; init; }

    public required IReadOnlyList<Requirement> Requirements { get; init; }

    public required IReadOnlyList<EstimatedParameter> Estimates { get; init; }

    public required IReadOnlyList<Observation> Observations { get; init; }

    public required DeclaredSettings Settings { get; init; }

    /// <summary>The parameters whose values were needed while checking: a change to one means checking again.</summary>
    public required IReadOnlySet<string> CompileTimeParameters { get; init; }

    /// <summary>Those of them that decide a dimension, an index or a count, and so cannot change by a little.</summary>
    public required IReadOnlySet<string> ShapeParameters { get; init; }

    /// <summary>Where conditions and calls were written.</summary>
    public required IReadOnlyDictionary<Expr, Place> Places { get; init; }

    /// <summary>The tables that it read, with a hash of each.</summary>
    public required IReadOnlyDictionary<string, string> DataFiles { get; init; }

    public required IReadOnlyList<Diagnostic> Warnings { get; init; }

    public int StateCount => States.Sum(state => state.Size);

    public bool IsStratified =>
        States.Concat(Flows.Select(flow => flow.Rate)).Any(symbol => symbol.Dimensions.Count > 0);

    /// <summary>Every contribution to a rate of change: a value over some indices, and the states that it changes.</summary>
    public IEnumerable<Contribution> Contributions =>
        Flows
            .Select(flow => new Contribution(flow.Indices, flow.Guard, flow.Value, flow.Changes))
            .Concat(
                Equations.Select(equation => new Contribution(
                    equation.Indices,
                    Expr.True,
                    equation.Value,
                    [new(equation.State.At(equation.Indices), 1)]
                ))
            );
}

internal sealed record InitialValue(Symbol Symbol, Definition Value);

/// <summary>So many of an element of a state.</summary>
internal sealed record Term(Expr Element, Rational Count);

internal sealed record Contribution(Symbol[] Indices, Expr Guard, Expr Value, IReadOnlyList<Term> Changes);

/// <param name="Rate">The let that its name stands for, which is 0 outside the guard.</param>
/// <param name="Indices">What it runs over.</param>
/// <param name="Guard">A condition on the indices alone.</param>
/// <param name="Value">The rate as written.</param>
/// <param name="Sources">What one firing takes.</param>
/// <param name="Targets">What one firing gives.</param>
/// <param name="Total">The state that counts how much has passed, which runs only if something reads it.</param>
/// <param name="IsNamed">Otherwise its name is its arrow, as in "I -> R".</param>
internal sealed record Flow(
    Symbol Rate,
    Symbol[] Indices,
    Expr Guard,
    Expr Value,
    Term[] Sources,
    Term[] Targets,
    Symbol Total,
    bool IsNamed
)
{
    public IReadOnlyList<Term> Changes { get; } =
    [
        .. Sources
            .Select(term => term with { Count = -term.Count })
            .Concat(Targets)
            .GroupBy(term => term.Element)
            .Select(same => new Term(same.Key, same.Aggregate(Rational.Zero, (total, term) => total + term.Count)))
            .Where(term => term.Count.Sign != 0),
    ];
}

internal sealed record Equation(Symbol State, Symbol[] Indices, Expr Value, Place? Place);

/// <summary>An incidence: the slot that holds a flow's total over a window, or since the previous row if there is none.</summary>
internal sealed record WindowedIncidence(Symbol Slot, Symbol Total, Expr? Window)
{
    public static WindowedIncidence Of(string flow, Symbol total, Expr? window, string windowText, Place? place) =>
        new(
            new Symbol(
                $"incidence({flow}{(window is null ? "" : $", {windowText}")})",
                SymbolKind.EvaluationInput,
                total.Dimensions
            )
            {
                Depends = Depends.State | Depends.Incidence,
                Place = place,
            },
            total,
            window
        );
}

/// <summary>Some elements of one family.</summary>
internal sealed record Selection(Expr Element, Symbol[] Indices, Expr Guard)
{
    public Symbol Symbol => Element.Symbol;

    public IEnumerable<int> Positions() =>
        Element.Args.SequenceEqual(Indices.Select(index => index.Value)) && Guard == Expr.True
            ? Enumerable.Range(0, Symbol.Size)
            : FamilyMembers
                .Of(Indices, Guard)
                .Select(at => ConstantFolder.Position(FamilyMembers.Element(Element, at)))
                .OfType<int>();
}

internal abstract record ModelAction
{
    /// <summary>The families that it changes.</summary>
    public Symbol[] ChangedSymbols =>
        this is MoveAction move ? [move.From.Symbol, move.To.Symbol] : [((AssignAction)this).Target.Symbol];
}

internal sealed record AssignAction(Selection Target, Expr Value) : ModelAction;

/// <summary>The source's indices and guard hold for the amount and the destination too.</summary>
internal sealed record MoveAction(Selection From, Expr To, Expr Amount) : ModelAction;

/// <summary>The terms are the time; the first time, the period and the last time; or the condition.</summary>
internal sealed record ModelEvent(Place Place, Trigger Trigger, Expr?[] Terms, IReadOnlyList<ModelAction> Actions)
{
    public Expr? Condition => Trigger is Trigger.When or Trigger.WhenAfterStart ? Terms[0] : null;

    /// <summary>A warning for deterministic runs.</summary>
    public Diagnostic? DeterministicWarning { get; init; }
}

internal sealed record Scenario(
    string Name,
    string? Description,
    IReadOnlyList<AssignAction> Assignments,
    IReadOnlyDictionary<string, double> CompileTimeValues
);

/// <summary>A condition on the parameters, for all its indices, and the error if it fails.</summary>
internal sealed record Requirement(Expr Condition, Diagnostic Error);

internal sealed record EstimatedParameter(Selection Target, double Lower, double Upper, Prior? Prior, Place Place);

internal sealed record Observation(string Name, Symbol[] Indices, Likelihood Likelihood, Expr[] Arguments, Place Place);

/// <summary>What 'simulate' says. The numbers go by the names of the settings.</summary>
internal sealed record DeclaredSettings(
    IReadOnlyDictionary<string, double> Numbers,
    DateOnly? Origin,
    Method? Method,
    Table? Table,
    bool EveryEvent
)
{
    public double? this[string name] => Numbers.TryGetValue(name, out double value) ? value : null;
}
