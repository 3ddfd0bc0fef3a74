using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Symbolic.Algebra;

/// <summary>Eigenvalues and inverses, as formulas, of small square matrices given as arrays of rows.</summary>
internal static class SymbolicMatrix
{
    /// <summary>
    /// The largest matrix whose eigenvalues are worth trying. The cost of the determinant grows factorially, and only
    /// factors up to degree 2 can be solved.
    /// </summary>
    public const int MaxBlockSize = 3;

    /// <summary>Returns null unless the characteristic polynomial falls into factors of degree 1 and 2.</summary>
    public static List<Expr>? Eigenvalues(RationalFunctionField field, RationalFunction[][] block)
    {
        if (block is [[var onlyEntry]])
            return [onlyEntry.ToExpr()];

        var x = new Symbol("x", SymbolKind.Placeholder).Value;
        int variable = field.VariableOf(x);
        var characteristic = Determinant(field, SubtractFromDiagonal(block, field.Of(x)));

        var eigenvalues = new List<Expr>();
        foreach (var (factor, multiplicity) in characteristic.Factors)
        {
            if (TryFindRoots(field, factor, variable) is not { } roots)
                return null;

            for (int i = 0; i < multiplicity; i++)
                eigenvalues.AddRange(roots);
        }
        return eigenvalues;
    }

    private static RationalFunction[][] SubtractFromDiagonal(RationalFunction[][] matrix, RationalFunction value)
    {
        var result = new RationalFunction[matrix.Length][];
        for (int i = 0; i < matrix.Length; i++)
        {
            result[i] = [.. matrix[i]];
            result[i][i] -= value;
        }
        return result;
    }

    /// <summary>Uses Laplace expansion along the first row.</summary>
    private static RationalFunction Determinant(RationalFunctionField field, RationalFunction[][] matrix)
    {
        if (matrix is [[var onlyEntry]])
            return onlyEntry;

        var terms = new List<RationalFunction>();
        for (int column = 0; column < matrix.Length; column++)
        {
            var entry = matrix[0][column];
            if (entry.IsZero)
                continue;

            var signedEntry = column % 2 == 0 ? entry : -entry;
            terms.Add(signedEntry * Determinant(field, WithoutFirstRowAndColumn(matrix, column)));
        }
        return RationalFunction.Sum(field, terms);
    }

    private static RationalFunction[][] WithoutFirstRowAndColumn(RationalFunction[][] matrix, int column) =>
        Array.ConvertAll(matrix[1..], RationalFunction[] (row) => [.. row[..column], .. row[(column + 1)..]]);

    private static Expr[]? TryFindRoots(RationalFunctionField field, Polynomial factor, int variable) =>
        factor.Degree(variable) switch
        {
            0 => [],
            1 => [PolynomialRoots.OfLinear(field, factor, variable).ToExpr()],
            2 => PolynomialRoots.OfQuadratic(field, factor, variable),
            _ => null,
        };

    /// <summary>
    /// Finds some columns of A⁻¹ by Gauss-Jordan elimination. Entry [i][j] of the result is A⁻¹[i, columns[j]].
    /// </summary>
    /// <exception cref="DivideByZeroException">The matrix is singular.</exception>
    public static RationalFunction[][] InverseColumns(
        RationalFunctionField field,
        RationalFunction[][] a,
        IReadOnlyList<int> columns
    )
    {
        int size = a.Length;
        var augmented = new RationalFunction[size][];
        for (int i = 0; i < size; i++)
        {
            var identityEntries = columns.Select(column => column == i ? field.One : field.Zero);
            augmented[i] = [.. a[i], .. identityEntries];
        }

        for (int k = 0; k < size; k++)
        {
            PlaceUnitPivot(augmented, k);
            EliminateColumn(augmented, k);
        }
        return Array.ConvertAll(augmented, row => row[size..]);
    }

    /// <summary>Swaps a row with a nonzero entry in column k into row k, and scales that entry to 1.</summary>
    private static void PlaceUnitPivot(RationalFunction[][] rows, int k)
    {
        // The arithmetic is exact, so any nonzero pivot will do.
        int pivotRow = Array.FindIndex(rows, k, row => !row[k].IsZero);
        if (pivotRow < 0)
            throw new DivideByZeroException();

        (rows[pivotRow], rows[k]) = (rows[k], rows[pivotRow]);
        var reciprocal = rows[k][k].Pow(-1);
        rows[k] = Array.ConvertAll(rows[k], entry => entry * reciprocal);
    }

    private static void EliminateColumn(RationalFunction[][] rows, int k)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            var multiplier = rows[i][k];
            if (i == k || multiplier.IsZero)
                continue;

            for (int j = 0; j < rows[i].Length; j++)
                rows[i][j] -= multiplier * rows[k][j];
        }
    }
}
