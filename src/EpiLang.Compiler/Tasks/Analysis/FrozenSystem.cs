using System.Globalization;
using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// A model with its rates frozen at one time and without its events, and the code that an analysis compiles from it.
/// It holds no values of parameters and no memory of a run, so analyses with different overrides share it, from any
/// thread.
/// </summary>
internal sealed class FrozenSystem
{
    /// <summary>A larger model is not unrolled. It has no eigenvalues, since these need a dense Jacobian.</summary>
    public const int MaxUnrolledStates = 300;

    /// <summary>Bounds the work of unrolling, since a few states may still have rates with very long sums.</summary>
    public const int MaxUnrolledParts = 100_000;

    private readonly ModelShape shape;
    private readonly string key;
    private readonly Lazy<UnrolledSystem?> unrolled;
    private readonly Lazy<UnrolledSystem?> unrolledAsDeclared;
    private readonly Lazy<Compilation> withoutInfection;
    private readonly Lazy<Compilation> withInterventions;
    private readonly Lazy<BalanceTerms?> balanceTerms;

    private FrozenSystem(ModelShape shape, string key, CheckedModel frozen, Compilation compilation)
    {
        this.shape = shape;
        this.key = key;
        Frozen = frozen;
        Compilation = compilation;
        DiseaseFreeAssignments = compilation.Routines.CompileLazily(AssignDiseaseFreeValues);
        unrolled = LargeStack.Lazy(() => TryUnroll(Frozen));
        unrolledAsDeclared = LargeStack.Lazy(() => TryUnroll(Declared with { Events = [] }));
        withoutInfection = LargeStack.Lazy(CompileWithoutInfection);
        withInterventions = LargeStack.Lazy(CompileWithInterventions);
        balanceTerms = LargeStack.Lazy(() => Unrolled is null ? null : BalanceTerms.Of(Unrolled, compilation));
    }

    /// <summary>
    /// The method that the frozen model is compiled for. It reads conditions on the state as they come.
    /// </summary>
    public static Method Method => Method.Rk4;

    public CheckedModel Declared => shape.Model;

    public CheckedModel Frozen { get; }

    /// <summary>The frozen model, compiled.</summary>
    public Compilation Compilation { get; }

    /// <summary>Writes the values that the 'disease_free' lines give into a state.</summary>
    public Lazy<Routine> DiseaseFreeAssignments { get; }

    /// <summary>The frozen model, written out element by element. It is null for a large model.</summary>
    public UnrolledSystem? Unrolled => unrolled.Value;

    /// <summary>The same with rates that still vary with time. It too is null for a large model.</summary>
    public UnrolledSystem? UnrolledAsDeclared => Unrolled is null ? null : unrolledAsDeclared.Value;

    /// <summary>The frozen model with the infected set to 0 in every rate.</summary>
    public Compilation WithoutInfection => withoutInfection.Value;

    /// <summary>The model with its events, and with rates that vary with time.</summary>
    public Compilation WithInterventions => withInterventions.Value;

    /// <summary>The terms that the search for equilibria balances. They are null for a large model.</summary>
    public BalanceTerms? BalanceTerms => balanceTerms.Value;

    /// <summary>The system frozen at this start. It is compiled only if the model does not already keep it.</summary>
    public static FrozenSystem For(InitialState start)
    {
        var frozenValues = FindFrozenValues(start);
        var numbers = frozenValues.Values.Select(value => value.ToString(CultureInfo.InvariantCulture));
        string key = $"frozen at {string.Join(' ', numbers)}";

        return start.Shape.Keep(key, () =>
        {
            var frozen = Freeze(start.Model, frozenValues);
            return new FrozenSystem(start.Shape, key, frozen, ModelCompiler.Compile(frozen, [], Method));
        });
    }

    /// <summary>Keeps something that is compiled from this system and from the text of an option.</summary>
    public T Keep<T>(string option, Func<T> compile)
        where T : class => shape.Keep($"{key}\n{option}", compile);

    /// <summary>The names that become numbers, with their values. The system depends on no other values.</summary>
    private static OrderedDictionary<Expr, double> FindFrozenValues(InitialState start)
    {
        var values = new OrderedDictionary<Expr, double> { [Symbol.Time.Value] = start.Run.Time };

        // A number of stages decides the model's shape as well as its rates, so a formula must not show it as free.
        foreach (var parameter in start.Model.Parameters)
        {
            if (parameter.Dimensions.Count == 0 && start.Model.ShapeParameters.Contains(parameter.Name))
                values[parameter.Value] = start.ValueOf(parameter.Value);
        }
        return values;
    }

    private static CheckedModel Freeze(CheckedModel declared, OrderedDictionary<Expr, double> frozenValues)
    {
        Expr FreezePart(Expr part, Rewriter rewriter) =>
            frozenValues.TryGetValue(part, out double value) ? Rational.From(value) : rewriter.RewriteThroughLets(part);

        var withoutEvents = declared with { Events = [], Infected = DeclaredOrSuggestedInfected(declared) };
        return RewriteRates(withoutEvents, new Rewriter(FreezePart).Rewrite);
    }

    // A suggested 'infected' line gives no R0, but it still tells disease-free equilibria from endemic ones.
    private static IReadOnlyList<Selection> DeclaredOrSuggestedInfected(CheckedModel model)
    {
        if (model.Infected.Count > 0)
            return model.Infected;

        var suggested = new InfectionStructure(model).SuggestInfected();
        return suggested.ConvertAll(family => NameSelector.SelectWhole(family).Selection);
    }

    private static CheckedModel RewriteRates(CheckedModel model, Func<Expr, Expr> rewrite) =>
        model with
        {
            Flows = [.. model.Flows.Select(flow => flow with { Value = rewrite(flow.Value) })],
            Equations = [.. model.Equations.Select(equation => equation with { Value = rewrite(equation.Value) })],
        };

    private RoutineSource AssignDiseaseFreeValues()
    {
        var source = new RoutineSource { Results = Compilation.Memory.States };
        var comparisons = new UndefinedComparisons();
        foreach (var (target, written) in Frozen.DiseaseFree)
        {
            var value = comparisons.Expose(written);
            source.Statements.Add(LoopStatement.Set(target.Element, target.Indices, value, target.Guard));
        }
        return source;
    }

    private UnrolledSystem? TryUnroll(CheckedModel model)
    {
        if (Compilation.Compiled.StateCount > MaxUnrolledStates)
            return null;

        try
        {
            var contributions = ModelLowerer.Lower(model, [], Method).ContributionsAsWritten;
            var unroller = new Unroller(keepLets: false, MaxUnrolledParts);
            return new UnrolledSystem(Compilation.Memory.States, contributions, unroller, nameTerms: false);
        }
        catch (TooLargeException)
        {
            return null;
        }
    }

    private Compilation CompileWithoutInfection()
    {
        var uninfected = RewriteRates(Frozen, new InfectionStructure(Frozen).WithoutInfection);
        return ModelCompiler.Compile(uninfected, [], Method.Auto);
    }

    private Compilation CompileWithInterventions() =>
        ModelCompiler.Compile(Declared with { Infected = Frozen.Infected }, [], Method.Auto);
}
