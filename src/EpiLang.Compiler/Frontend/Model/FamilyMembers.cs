using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>Enumerates the members of a family, for the code that expands a small model stratum by stratum.</summary>
internal static class FamilyMembers
{
    /// <summary>Yields a substitution of numbers for the indices, for each combination that the guard admits.</summary>
    public static IEnumerable<Dictionary<Expr, Expr>> Of(Symbol[] indices, Expr guard)
    {
        var ranges = Array.ConvertAll(indices, index => index.Range);
        int size = Dimension.SizeOf(ranges);
        for (int position = 0; position < size; position++)
        {
            int[] values = Dimension.ValuesAt(ranges, position);
            var indexValues = new Dictionary<Expr, Expr>();
            for (int axis = 0; axis < values.Length; axis++)
                indexValues[indices[axis].Value] = values[axis];

            if (guard == Expr.True || Evaluate(guard, indexValues) != 0)
                yield return indexValues;
        }
    }

    /// <summary>Evaluates the subscripts of a reference, so that I[a + 1] at a = 2 becomes I[3].</summary>
    public static Expr ElementAt(Expr element, Dictionary<Expr, Expr> indexValues)
    {
        var subscripts = element.Args;
        if (subscripts.Length == 0)
            return element;

        var numbers = new Expr[subscripts.Length];
        for (int axis = 0; axis < numbers.Length; axis++)
            numbers[axis] = Rational.From(Evaluate(subscripts[axis], indexValues));
        return element.WithArgs(numbers);
    }

    private static double Evaluate(Expr expression, Dictionary<Expr, Expr> indexValues) =>
        new ConstantFolder(_ => double.NaN).Evaluate(expression.Substitute(indexValues));
}
