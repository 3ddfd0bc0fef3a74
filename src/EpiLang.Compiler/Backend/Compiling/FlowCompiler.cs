using EpiLang.Compiler.Backend.Emit;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Diagnostics;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Backend.Compiling;

/// <summary>Compiles the flows one by one, as the stochastic methods need them: rates, bounds and effects.</summary>
internal static class FlowCompiler
{
    public static CompiledFlows Compile(LoweredModel model, RoutineEmitter routines)
    {
        var names = ArrayLayout.Of(model.Checked.Flows.Select(flow => flow.Rate)).Names();
        var rates = routines.CompileLazily(() => OneResultPerFlow(model, rate => rate));

        // A rate that does not vary with time is its own upper bound.
        var upperBounds = model.UsesTime ? routines.CompileLazily(() => UpperBoundsSource(model)) : rates;
        return new CompiledFlows(
            Rates: new NamedRoutine(names, rates),
            UpperBounds: upperBounds,
            Changes: LargeStack.Lazy(() => ListChanges(model)),
            Graph: LargeStack.Lazy(() => CompileRateGraph(model, routines)),
            LeapGuide: LargeStack.Lazy(() => LeapGuideCompiler.Compile(model, routines))
        );
    }

    private static RoutineSource OneResultPerFlow(LoweredModel model, Func<Expr, Expr> transform)
    {
        var source = new RoutineSource { IsInStepLoop = true };
        foreach (var flow in model.Flows)
            source.AddResult(flow.Indices, transform(flow.Value), flow.Guard);
        return source;
    }

    private static RoutineSource UpperBoundsSource(LoweredModel model)
    {
        var bounds = model.Discontinuities.CreateTimeBounds();
        return OneResultPerFlow(model, rate => bounds.Of(rate).High);
    }

    /// <summary>For each stratum of each flow, how one firing changes the states.</summary>
    private static Change[][] ListChanges(LoweredModel model)
    {
        var changes = new List<Change[]>();
        foreach (var flow in model.Flows)
        {
            FlowTerm[] terms = [.. flow.Changes.Select(term => Locate(term, flow, model.Memory))];
            int stratumCount = Dimension.SizeOf(flow.Indices.Select(index => index.Range));
            for (int stratum = 0; stratum < stratumCount; stratum++)
                changes.Add(NetChanges(terms, stratum));
        }
        return [.. changes];
    }

    private static FlowTerm Locate(Term term, Contribution flow, MemoryLayout memory)
    {
        int[] stateByStratum = memory.States.AddressesOf(term.Element, flow.Indices, flow.Guard);
        return new FlowTerm(stateByStratum, term.Count.ToDouble());
    }

    // Two terms can name the same state in one stratum, as in I[a] -> I[b] where a equals b.
    private static Change[] NetChanges(FlowTerm[] terms, int stratum)
    {
        var changes = new List<Change>(terms.Length);
        foreach (var term in terms)
        {
            int state = term.StateByStratum[stratum];
            int earlier = changes.FindIndex(change => change.State == state);
            if (earlier >= 0)
                changes[earlier] = new Change(state, changes[earlier].Amount + term.Amount);
            else
                changes.Add(new Change(state, term.Amount));
        }
        return [.. changes.Where(change => change.State != Addresses.None && change.Amount != 0)];
    }

    private static RateGraph CompileRateGraph(LoweredModel model, RoutineEmitter routines)
    {
        var bounds = model.Discontinuities.CreateTimeBounds();
        var upperBounds = new List<Definition>();
        foreach (var flow in model.Flows)
        {
            var upperBound = Expr.If(flow.Guard, bounds.Of(flow.Value).High, Expr.Zero);
            upperBounds.Add(new Definition(flow.Indices, upperBound));
        }
        return routines.CompileRateGraph(upperBounds);
    }

    /// <summary>A source or a target of a flow: the address of the state in each stratum, and its change.</summary>
    private sealed record FlowTerm(int[] StateByStratum, double Amount);
}
