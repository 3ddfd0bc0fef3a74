using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles what happens before the first step: overrides, starting values and requirements.</summary>
internal sealed class InitialisationCompiler(LoweredModel model, RoutineEmitter routines)
{
    /// <summary>The routine sets the parameters and the state. Its result i is 0 if requirement i is broken.</summary>
    public Lazy<Routine> CompileInitialisation() => routines.CompileLazily(InitialisationSource);

    /// <summary>For each scenario by name, the routine that computes its overrides.</summary>
    public Dictionary<string, Lazy<Routine>> CompileScenarios()
    {
        var compiled = new Dictionary<string, Lazy<Routine>>();
        foreach (var scenario in model.Checked.Scenarios)
            compiled.Add(scenario.Name, routines.CompileLazily(() => ScenarioSource(scenario)));
        return compiled;
    }

    private RoutineSource InitialisationSource()
    {
        var comparisons = new UndefinedComparisons();

        // A let may read a parameter or a starting value that an earlier statement sets.
        var source = new RoutineSource { ComputesLetsOnDemand = true };

        foreach (var total in model.Memory.FlowTotals)
            source.Statements.Add(LoopStatement.Defining(total, new Definition(total.NewIndices(), Expr.Zero)));
        foreach (var initial in model.Checked.InitialValues)
            source.Statements.Add(SetUnlessOverridden(initial, comparisons));
        foreach (var requirement in model.Checked.Requirements)
            source.AddResult(Expr.Indicator(HoldsInEveryStratum(requirement.Condition)));
        return source;
    }

    private LoopStatement SetUnlessOverridden(InitialValue initial, UndefinedComparisons comparisons)
    {
        var declared = initial.Value;
        var element = initial.Symbol.At(declared.Indices);
        var overridingValue = model.Memory.OverrideOf(element);

        // An override that is not set is NaN, the only value that differs from itself.
        var isOverridden = Expr.Compare(Op.Equal, overridingValue, overridingValue);
        var value = Expr.If(isOverridden, overridingValue, comparisons.Expose(declared.Body));
        return LoopStatement.Set(element, declared.Indices, value);
    }

    private static Expr HoldsInEveryStratum(Expr condition)
    {
        var isBroken = Expr.Indicator(Expr.Not(condition));
        var brokenCount = Expr.Sum(isBroken.FreeIndices, isBroken);
        return Expr.Compare(Op.Equal, brokenCount, 0);
    }

    private RoutineSource ScenarioSource(Scenario scenario)
    {
        var source = new RoutineSource { Results = model.Memory.ScenarioResults() };
        var comparisons = new UndefinedComparisons();
        foreach (var (target, value) in scenario.Assignments)
        {
            // NaN would mean that the value is not overridden. Infinity is refused at the start.
            var overridingValue = Functions.FiniteOr[comparisons.Expose(value), Expr.Infinity];
            source.Statements.Add(LoopStatement.Set(target.Element, target.Indices, overridingValue, target.Guard));
        }
        return source;
    }
}
