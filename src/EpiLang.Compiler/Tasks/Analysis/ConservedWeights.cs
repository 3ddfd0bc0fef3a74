using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>
/// Finds the weighted sums of the states in which every term of the equations cancels, whatever the parameters are.
/// The weights are the left null space of the stoichiometric matrix, computed in exact arithmetic.
/// </summary>
internal static class ConservedWeights
{
    /// <summary>A basis of the null space. Each of its vectors has a weight for each state.</summary>
    public static List<Rational[]> Of(UnrolledSystem system)
    {
        var basis = UnitVectors(system.States.Length);
        foreach (var column in StoichiometricColumns(system))
            basis = RestrictToOrthogonal(basis, column);
        return basis;
    }

    /// <summary>The vector a - factor * b.</summary>
    public static Rational[] SubtractMultiple(Rational[] a, Rational factor, Rational[] b) =>
        factor.Sign == 0 ? a : [.. a.Zip(b, (x, y) => x - factor * y)];

    private static List<Rational[]> UnitVectors(int size)
    {
        var vectors = new List<Rational[]>();
        for (int i = 0; i < size; i++)
        {
            var vector = ZeroVector(size);
            vector[i] = Rational.One;
            vectors.Add(vector);
        }
        return vectors;
    }

    private static Rational[] ZeroVector(int size) => [.. Enumerable.Repeat(Rational.Zero, size)];

    /// <summary>For each distinct term, such as beta*S*I, its coefficient in the equation of each state.</summary>
    private static List<Rational[]> StoichiometricColumns(UnrolledSystem system)
    {
        var columns = new Dictionary<Expr, Rational[]>();
        var derivatives = system.Derivatives();
        for (int state = 0; state < derivatives.Length; state++)
        {
            foreach (var term in TermExpansion.Of(derivatives[state]))
            {
                var withoutCoefficient = Expr.Mul(term.Factors);
                if (!columns.ContainsKey(withoutCoefficient))
                    columns[withoutCoefficient] = ZeroVector(derivatives.Length);
                columns[withoutCoefficient][state] += term.Coefficient;
            }
        }
        return [.. columns.Values];
    }

    /// <summary>A basis of those vectors in the span of the given basis that are orthogonal to the column.</summary>
    private static List<Rational[]> RestrictToOrthogonal(List<Rational[]> basis, Rational[] column)
    {
        if (basis.FindLast(vector => Dot(vector, column).Sign != 0) is not { } pivot)
            return basis;

        var pivotProduct = Dot(pivot, column);
        var others = basis.FindAll(vector => vector != pivot);
        return others.ConvertAll(vector => SubtractMultiple(vector, Dot(vector, column) / pivotProduct, pivot));
    }

    private static Rational Dot(Rational[] vector, Rational[] sparseColumn)
    {
        var sum = Rational.Zero;
        for (int i = 0; i < vector.Length; i++)
        {
            if (sparseColumn[i].Sign != 0)
                sum += vector[i] * sparseColumn[i];
        }
        return sum;
    }
}
