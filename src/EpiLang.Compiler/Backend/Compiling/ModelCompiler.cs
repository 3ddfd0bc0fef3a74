using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>
/// The entry to the back end, which turns a checked model into the delegates that the runtime calls. Most runs need
/// only a few of the routines, so each is compiled when it is first used.
/// </summary>
internal static class ModelCompiler
{
    /// <summary>If no set of columns is given, the compiled model has one empty set.</summary>
    public static Compilation Compile(CheckedModel model, IReadOnlyList<ColumnSet> columnSets, Method method)
    {
        var tables = columnSets.Count > 0 ? columnSets : [new ColumnSet(Families: [])];
        return LargeStack.Run(() => LowerAndCompile(model, tables, method));
    }

    private static Compilation LowerAndCompile(CheckedModel model, IReadOnlyList<ColumnSet> columnSets, Method method)
    {
        if (method.IsStochastic)
        {
            RejectEquations(model);
            RejectFractionalFlows(model);
        }

        var lowered = ModelLowerer.Lower(model, columnSets, method);
        var routines = new RoutineEmitter(lowered.Memory);
        var compiled = Assemble(lowered, routines, columnSets, method);
        return new Compilation(lowered, routines, compiled);
    }

    private static void RejectEquations(CheckedModel model)
    {
        if (model.Equations.Count == 0)
            return;

        var equation = model.Equations[0];
        throw RunErrors.UnsuitedMethod(
            equation.Place,
            $"'{equation.State.Name}' follows an equation, and a stochastic run knows only flows",
            "write its gains and losses as flows, or use a deterministic method"
        );
    }

    private static void RejectFractionalFlows(CheckedModel model)
    {
        var fractional = model.Flows.FirstOrDefault(flow => flow.Changes.Any(term => !term.Count.IsInteger));
        if (fractional is null)
            return;

        throw RunErrors.UnsuitedMethod(
            fractional.Rate.Place,
            $"flow '{fractional.Rate.Name}' moves a fraction of a person",
            "use whole counts in the flow, or a deterministic method"
        );
    }

    private static CompiledModel Assemble(
        LoweredModel model,
        RoutineEmitter routines,
        IReadOnlyList<ColumnSet> columnSets,
        Method method
    )
    {
        var initialisation = new InitialisationCompiler(model, routines);
        var columns = new ColumnCompiler(model, routines);
        return new CompiledModel
        {
            States = model.Memory.States.Names(),
            Parameters = model.Memory.ParameterNames(),
            NewValues = model.Memory.NewValuesArray,
            OverrideSlots = model.Memory.OverrideSlots,

            IsCompartment = model.IsCompartment,
            KeepsRelativeAccuracy = StatesThatMayRegrow(model),
            UsesTime = model.UsesTime,
            MayHavePulses = model.MayHavePulses,

            Initialise = initialisation.CompileInitialisation(),
            Requirements = [.. model.Checked.Requirements.Select(requirement => requirement.Error)],
            Scenarios = initialisation.CompileScenarios(),

            ColumnSets = [.. columnSets.Select(columns.Compile)],
            Faults = new FaultCompiler(model, routines).Compile(columnSets),

            Dynamics = DynamicsCompiler.Compile(model, routines),
            Flows = FlowCompiler.Compile(model, routines),
            Infection = LargeStack.Lazy(() => InfectionCompiler.Compile(model, routines)),
            Breakpoints = BreakpointCompiler.Compile(model.Discontinuities, routines),
            Pulses = PulseCompiler.Compile(model, routines),
            Switches = SwitchCompiler.Compile(model, routines),
            Events = EventCompiler.Compile(model, routines, movesWholePeople: method.IsStochastic),
        };
    }

    /// <summary>
    /// Marks the states that may fall very low and then grow again. These are the infected compartments, and without an
    /// 'infected' statement any declared state might be one.
    /// </summary>
    private static bool[] StatesThatMayRegrow(LoweredModel model) =>
        model.Checked.Infected.Count > 0 ? [.. model.IsInfected] : model.Memory.StateMask(model.Checked.States);
}
