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

    public string? Description { get; init; }

    public IReadOnlyList<Dimension> Dimensions { get; init; } = [];

    public IReadOnlyList<Symbol> Parameters { get; init; } = [];

    /// <summary>The compartments and states, in the order of their declarations.</summary>
    public IReadOnlyList<Symbol> States { get; init; } = [];

    /// <summary>The declared lets, including the outputs.</summary>
    public IReadOnlyList<Symbol> Lets { get; init; } = [];

    public IReadOnlyList<Symbol> Outputs { get; init; } = [];

    /// <summary>The values of parameters and the starting values, each after those that it uses.</summary>
    public IReadOnlyList<InitialValue> InitialValues { get; init; } = [];

    public IReadOnlyList<Flow> Flows { get; init; } = [];

    public IReadOnlyList<Equation> Equations { get; init; } = [];

    public IReadOnlyList<WindowedIncidence> Incidences { get; init; } = [];

    public IReadOnlyList<ModelEvent> Events { get; init; } = [];

    public IReadOnlyList<Scenario> Scenarios { get; init; } = [];

    /// <summary>The compartments that the 'infected' statements list.</summary>
    public IReadOnlyList<Selection> Infected { get; init; } = [];

    /// <summary>The values that the 'disease_free' statements give.</summary>
    public IReadOnlyList<AssignAction> DiseaseFree { get; init; } = [];

    public IReadOnlyList<Requirement> Requirements { get; init; } = [];

    public IReadOnlyList<EstimatedParameter> Estimates { get; init; } = [];

    public IReadOnlyList<Observation> Observations { get; init; } = [];

    public DeclaredSettings Settings { get; init; } = DeclaredSettings.None;

    /// <summary>The parameters whose values were needed while checking. Changing one means checking again.</summary>
    public IReadOnlySet<string> CompileTimeParameters { get; init; } = new HashSet<string>();

    /// <summary>
    /// The compile-time parameters that decide a dimension, an index or a count, and so cannot vary continuously.
    /// </summary>
    public IReadOnlySet<string> ShapeParameters { get; init; } = new HashSet<string>();

    /// <summary>The shape parameters that a dimension, an index or a condition on an index reads.</summary>
    public IReadOnlySet<string> StrataParameters { get; init; } = new HashSet<string>();

    /// <summary>Where each comparison and call was first written.</summary>
    public IReadOnlyDictionary<Expr, Place> Places { get; init; } = new Dictionary<Expr, Place>();

    /// <summary>The hash of each file that the model reads, by its path.</summary>
    public IReadOnlyDictionary<string, string> DataFileHashes { get; init; } = new Dictionary<string, string>();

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
