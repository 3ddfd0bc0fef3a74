using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>
/// The result of the front end: a model whose names are resolved and whose rules hold. Everything in it is a family,
/// and nothing is expanded into its strata.
/// </summary>
internal sealed record CheckedModel
{
    public required SourceText Source { get; init; }

    public required string Name { get; init; }

    public required string? Description { get; init; }

    public required IReadOnlyList<Dimension> Dimensions { get; init; }

    public required IReadOnlyList<Symbol> Parameters { get; init; }

    /// <summary>The compartments and states, in the order of their declarations.</summary>
    public required IReadOnlyList<Symbol> States { get; init; }

    /// <summary>The declared lets, including the outputs.</summary>
    public required IReadOnlyList<Symbol> Lets { get; init; }

    public required IReadOnlyList<Symbol> Outputs { get; init; }

    /// <summary>The values of parameters and the starting values, each after those that it uses.</summary>
    public required IReadOnlyList<InitialValue> InitialValues { get; init; }

    public required IReadOnlyList<Flow> Flows { get; init; }

    public required IReadOnlyList<Equation> Equations { get; init; }

    public required IReadOnlyList<WindowedIncidence> Incidences { get; init; }

    public required IReadOnlyList<ModelEvent> Events { get; init; }

    public required IReadOnlyList<Scenario> Scenarios { get; init; }

    /// <summary>The compartments that the 'infected' statements list.</summary>
    public required IReadOnlyList<Selection> Infected { get; init; }

    /// <summary>The values that the 'disease_free' statements give.</summary>
    public required IReadOnlyList<AssignAction> DiseaseFree { get; init; }

    public required IReadOnlyList<Requirement> Requirements { get; init; }

    public required IReadOnlyList<EstimatedParameter> Estimates { get; init; }

    public required IReadOnlyList<Observation> Observations { get; init; }

    public required DeclaredSettings Settings { get; init; }

    /// <summary>The parameters whose values were needed while checking. Changing one means checking again.</summary>
    public required IReadOnlySet<string> CompileTimeParameters { get; init; }

    /// <summary>
    /// The compile-time parameters that decide a dimension, an index or a count, and so cannot vary continuously.
    /// </summary>
    public required IReadOnlySet<string> ShapeParameters { get; init; }

    /// <summary>The shape parameters that a dimension, an index or a condition on an index reads.</summary>
    public required IReadOnlySet<string> StrataParameters { get; init; }

    /// <summary>Where each comparison and call was first written.</summary>
    public required IReadOnlyDictionary<Expr, Place> Places { get; init; }

    /// <summary>The hash of each file that the model reads, by its path.</summary>
    public required IReadOnlyDictionary<string, string> DataFileHashes { get; init; }

    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>The number of states, with every stratum counted.</summary>
    public int StateCount => States.Sum(state => state.Size);

    public bool IsStratified =>
        States.Any(state => state.Dimensions.Count > 0) || Flows.Any(flow => flow.Rate.Dimensions.Count > 0);

    /// <summary>The rates of the flows that have a name, by which expressions and options can refer to them.</summary>
    public IEnumerable<Symbol> NamedFlowRates => Flows.Where(flow => flow.IsNamed).Select(flow => flow.Rate);

    /// <summary>Everything that adds to a rate of change: first the flows, then the equations.</summary>
    public IEnumerable<Contribution> Contributions =>
        Flows.Select(Contribution.Of).Concat(Equations.Select(Contribution.Of));
}

/// <summary>The declared value of a parameter, or the starting value of a state.</summary>
internal sealed record InitialValue(Symbol Symbol, Definition Value);

/// <summary>A condition on the parameters that must hold for all its indices, and the error if it does not.</summary>
internal sealed record Requirement(Expr Condition, Diagnostic Error);
