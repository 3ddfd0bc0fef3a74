using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>Walks through the members of a family, for the small models that are written out.</summary>
internal static class FamilyMembers
{
    /// <summary>For each combination that the guard admits, the indices' values.</summary>
    public static IEnumerable<Dictionary<Expr, Expr>> Of(Symbol[] indices, Expr guard)
    {
        var ranges = Array.ConvertAll(indices, index => index.Range);
        for (int element = 0, size = Dimension.SizeOf(ranges); element < size; element++)
        {
            int[] values = Dimension.ValuesAt(ranges, element);
            var at = new Dictionary<Expr, Expr>();
            for (int axis = 0; axis < values.Length; axis++)
                at[indices[axis].Value] = values[axis];
            if (guard == Expr.True || new ConstantFolder(_ => double.NaN).Evaluate(guard.Substitute(at)) != 0)
                yield return at;
        }
    }

    /// <summary>A Ref with numbers for its indices.</summary>
    public static Expr Element(Expr element, Dictionary<Expr, Expr> at) =>
        element.Args.Length == 0
            ? element
            : element.WithArgs(
                Array.ConvertAll(element.Args, index =>
                    (Expr)Rational.From(new ConstantFolder(_ => double.NaN).Evaluate(index.Substitute(at)))
                )
            );
}
