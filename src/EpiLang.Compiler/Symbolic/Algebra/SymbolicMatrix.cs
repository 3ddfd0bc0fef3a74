using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>Small matrices of rational functions: solving, and eigenvalues as formulas.</summary>
internal static class SymbolicMatrix
{
    public const int LargestBlock = 3;

    /// <summary>The larger root first, where they are real and the leading coefficient is positive.</summary>
    public static Expr[] OfQuadratic(RationalFunctionField field, Polynomial p, int variable)
    {
        RationalFunction Coefficient(int power) => field.Factor(p.Coefficient(variable, power));
        var (b, c) = ((-Coefficient(1) / Coefficient(2)).ToExpr(), (Coefficient(0) / Coefficient(2)).ToExpr());
        var root = Functions.Sqrt[b * b - 4 * c];
        return b.IsZero ? [Functions.Sqrt[-c], -Functions.Sqrt[-c]] : [(b + root) / 2, (b - root) / 2];
    }

    /// <summary>Null unless the characteristic polynomial falls into factors of degree 1 and 2.</summary>
    public static List<Expr>? Eigenvalues(RationalFunctionField field, RationalFunction[][] block)
    {
        if (block is [[var only]])
            return [only.ToExpr()];
        var x = new Symbol("x", SymbolKind.Placeholder).Value;
        int variable = field.VariableOf(x);
        var characteristic = Determinant([
            .. block.Select((row, r) => row.Select((entry, c) => r == c ? entry - field.Of(x) : entry).ToArray()),
        ]);
        var roots = new List<Expr>();
        foreach (var (factor, power) in characteristic.Factors.Where(pair => pair.Key.Degree(variable) > 0))
        {
            if (factor.Degree(variable) > 2)
                return null;
            Expr[] own =
                factor.Degree(variable) == 2
                    ? OfQuadratic(field, factor, variable)
                    :
                    [
                        (
                            -field.Factor(factor.Coefficient(variable, 0))
                            / field.Factor(factor.Coefficient(variable, 1))
                        ).ToExpr(),
                    ];
            for (int k = 0; k < power; k++)
                roots.AddRange(own);
        }
        return roots;
    }

    /// <summary>The columns of A⁻¹ with these indices, by Gauss-Jordan elimination.</summary>
    /// <exception cref="DivideByZeroException">The matrix is singular.</exception>
    public static RationalFunction[][] InverseColumns(
        RationalFunctionField field,
        RationalFunction[][] a,
        IReadOnlyList<int> columns
    )
    {
        int n = a.Length;
        RationalFunction[][] rows =
        [
            .. a.Select(
                (row, r) =>
                    (RationalFunction[])[.. row, .. columns.Select(column => column == r ? field.One : field.Zero)]
            ),
        ];
        for (int k = 0; k < n; k++)
        {
            int pivot = Math.Max(k, Array.FindIndex(rows, k, row => !row[k].IsZero));
            var reciprocal = rows[pivot][k].Pow(-1);
            (rows[pivot], rows[k]) = (rows[k], rows[pivot]);
            rows[k] = Array.ConvertAll(rows[k], entry => entry * reciprocal);
            for (int r = 0; r < n; r++)
            {
                if (r != k && rows[r][k] is { IsZero: false } factor)
                    rows[r] = [.. rows[r].Zip(rows[k], (entry, above) => entry - factor * above)];
            }
        }
        return Array.ConvertAll(rows, row => row[n..]);
    }

    private static RationalFunction Determinant(RationalFunction[][] m) =>
        m is [[var only]]
            ? only
            : RationalFunction.Sum(
                m[0][0].Field,
                m[0]
                    .Select(
                        (entry, c) =>
                            entry.IsZero
                                ? entry
                                : (c % 2 == 0 ? entry : -entry)
                                    * Determinant([
                                        .. m.Skip(1).Select(row => row.Where((_, other) => other != c).ToArray()),
                                    ])
                    )
            );
}
