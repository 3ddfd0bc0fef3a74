using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Binding;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The test of a candidate V for a Lyapunov function, which must never grow along a solution.</summary>
/// <param name="Function">The candidate V.</param>
/// <param name="Rate">The formula of dV/dt.</param>
/// <param name="Counterexample">A point where V grows, if sampling finds one. Finding none proves nothing.</param>
/// <param name="Bound">No state that was sampled is larger than this.</param>
internal sealed record LyapunovCheck(Expr Function, Expr Rate, LyapunovCounterexample? Counterexample, double Bound)
{
    private const string Option = "--lyapunov";

    /// <summary>Derives dV/dt for the candidate that the user wrote, and samples its sign.</summary>
    public static LyapunovCheck Run(
        string text,
        FrozenModel model,
        Conservation conservation,
        IEnumerable<SteadyState> equilibria,
        BudgetedAlgebra algebra
    )
    {
        var candidate = model.System.Keep($"{Option} {text}", () => Compile(text, model));
        var rate = ShortestSum(candidate.RateTerms, algebra);

        double[][] landmarks = [model.StartingState, .. equilibria.Select(equilibrium => equilibrium.State)];
        var sampler = new LyapunovSampler(model, conservation.Invariants, landmarks);
        var counterexample = sampler.FindCounterexample(model.Run.Bind(candidate.RateAndMagnitude));
        return new LyapunovCheck(candidate.Function, rate, counterexample, sampler.Bound);
    }

    private static Candidate Compile(string text, FrozenModel model)
    {
        var function = ModelBinder.BindExpression(model.Declared, Option, text);
        if (model.StateCount > EquilibriumSearch.MaxStates || model.System.Unrolled is not { } system)
        {
            throw InputErrors.BadOption(
                $"{Option} takes models of up to {EquilibriumSearch.MaxStates} states",
                "try it on a smaller version of the model"
            );
        }

        var unrolled = new Unroller(keepLets: false, int.MaxValue).Unroll(function);
        var frozen = unrolled.Substitute(Symbol.Time.Value, Rational.From(model.Run.Time));
        var terms = TermsOfRate(frozen, system);

        var source = new RoutineSource();
        source.AddResult(Expr.Add(terms));
        source.AddResult(Expr.Add(terms.Select(term => Functions.Abs[term])));
        return new Candidate(function, terms, model.System.Compilation.Routines.CompileLazily(() => source));
    }

    /// <summary>The terms of dV/dt by the chain rule, one for each change that a flow or an equation makes.</summary>
    private static Expr[] TermsOfRate(Expr function, UnrolledSystem system)
    {
        var gradient = Array.ConvertAll(system.States, state => Derivative.WithRespectTo(state).Of(function));
        var terms = new List<Expr>();
        foreach (var (rate, changes) in system.Terms)
            terms.AddRange(changes.Select(change => gradient[change.State] * change.Count * rate));
        return [.. terms];
    }

    /// <summary>The sum as it stands, multiplied out, or factored, whichever prints shortest.</summary>
    private static Expr ShortestSum(Expr[] terms, BudgetedAlgebra algebra)
    {
        var asWritten = ReadableForm.Of(Expr.Add(terms));
        var expanded = ReadableForm.Of(Expr.Add(terms.SelectMany(TermExpansion.Of)));
        var shorter = RationalFunctionField.Shortest(asWritten, expanded);

        var factored = algebra.Try("dV/dt", (field, _) => field.Of(shorter).ToExpr());
        return factored is null ? shorter : RationalFunctionField.Shortest(factored, shorter);
    }

    /// <param name="Function">The candidate V.</param>
    /// <param name="RateTerms">The terms of dV/dt.</param>
    /// <param name="RateAndMagnitude">Computes the sum of the terms, and the sum of their absolute values.</param>
    private sealed record Candidate(Expr Function, Expr[] RateTerms, Lazy<Routine> RateAndMagnitude);
}
