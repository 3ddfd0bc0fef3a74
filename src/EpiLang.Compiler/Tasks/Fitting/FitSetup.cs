using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Fitting;

/// <summary>Builds the scenario and the overrides that hold in every run of a fit.</summary>
internal static class FitSetup
{
    public static RunSetup Create(InitialState start, FitOptions options, FitCompilation compiled)
    {
        var memory = compiled.Compilation.Memory;
        var setup = new RunSetup { Scenario = start.Setup.Scenario };
        var overridden = new List<Selection>();
        foreach (var (name, value) in options.Set)
        {
            var selection = NameSelector.SelectSettable(start.Model, name).Selection;
            setup.Overrides.Add(new Override(memory.OverridePositions(selection), value));
            overridden.Add(selection);
        }

        // Each run overrides the estimated elements too, with the values that it tries.
        foreach (var byEstimate in compiled.Sensitivities)
            overridden.Add(new Selection(byEstimate.Estimate.Reference, Indices: [], Guard: Expr.True));

        foreach (var byEstimate in compiled.Sensitivities)
            OverrideSensitivities(setup, byEstimate, overridden, memory);
        return setup;
    }

    /// <summary>
    /// An overridden value does not follow its definition, so neither may its sensitivity. That is 1 for the estimate
    /// itself, and 0 for anything else.
    /// </summary>
    private static void OverrideSensitivities(
        RunSetup setup,
        ForwardSensitivities byEstimate,
        List<Selection> overridden,
        MemoryLayout memory
    )
    {
        foreach (var selection in overridden.Where(selection => byEstimate.Affects(selection.Symbol)))
        {
            double derivative = selection.Element == byEstimate.Estimate.Reference ? 1 : 0;
            int[] positions = memory.OverridePositions(byEstimate.VariableOf(selection));
            setup.Overrides.Add(new Override(positions, derivative));
        }
    }
}
