using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Writes the starting values in terms of the parameters, as in S = N - 1.</summary>
internal static class StartingFormulas
{
    /// <summary>A formula for each state. It is a number where an override replaced the declared value.</summary>
    public static Expr[] Of(FrozenModel model, UnrolledSystem system)
    {
        var unroller = new Unroller(keepLets: false, FrozenSystem.MaxUnrolledParts);
        var values = model.EvaluatorAt(model.StartingState);
        var definitions = model.Frozen.InitialValues.ToDictionary(initial => initial.Symbol, initial => initial.Value);

        Expr ReplaceState(Expr part, Rewriter rewriter)
        {
            if (!part.IsStateRef)
                return rewriter.RewriteChildren(part);

            double value = values.Evaluate(part);
            if (!definitions.TryGetValue(part.Symbol, out var definition))
                return Rational.From(value);

            var formula = rewriter.Rewrite(unroller.Unroll(definition.At(part.Args)));
            bool givesValue = Approximately.Equal(values.Evaluate(formula), value, scale: 0);
            return givesValue ? formula : Rational.From(value);
        }

        return Array.ConvertAll(system.States, new Rewriter(ReplaceState).Rewrite);
    }
}
