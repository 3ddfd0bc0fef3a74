using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// Makes rates smooth near one state, so that algebra can be done on them. Each 'if', min, max and abs is replaced by
/// the branch that holds there.
/// </summary>
internal sealed class ActiveBranches
{
    private readonly ConstantFolder values;
    private readonly Rewriter rewriter;

    public ActiveBranches(FrozenModel model, double[] state)
    {
        values = model.EvaluatorAt(model.WithTraceOfInfection(state));
        rewriter = new Rewriter((part, _) => ResolvePart(part));
    }

    public Expr Resolve(Expr expression) => rewriter.Rewrite(expression);

    private Expr ResolvePart(Expr part)
    {
        var function = part.FunctionOrNull;
        if (function?.Expansion is { } expand && (function.TakesPoints || !part.IsTimeInvariant))
            return Resolve(expand(part.Args));
        if (part.Op == Op.If)
            return ResolveIf(condition: part.Args[0], whenTrue: part.Args[1], whenFalse: part.Args[2]);
        if (part.IsTimeInvariant || function?.Kinks is null)
            return rewriter.RewriteChildren(part);

        return function == Functions.Abs ? ResolveAbs(part.Args[0]) : ResolveMinOrMax(part);
    }

    private Expr ResolveIf(Expr condition, Expr whenTrue, Expr whenFalse) =>
        Resolve(values.Evaluate(condition) != 0 ? whenTrue : whenFalse);

    private Expr ResolveAbs(Expr argument)
    {
        int sign = values.Evaluate(argument) < 0 ? -1 : 1;
        return sign * Resolve(argument);
    }

    private Expr ResolveMinOrMax(Expr call)
    {
        var chosen = Array.Find(call.Args, argument => values.Evaluate(argument) == values.Evaluate(call));
        return Resolve(chosen ?? call.Args[0]);
    }
}
