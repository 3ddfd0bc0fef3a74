using EpiLang.Compiler.Backend.Emit;
using static EpiLang.Compiler.Backend.Emit.LaneValue;

namespace EpiLang.Compiler.Backend.Kernels;

/// <summary>
/// Writes the LU factorisation of a small Newton matrix, and solves with it, as straight-line code over the non-zero
/// entries. It does not pivot, since lanes could not share the pivots. Flows make the matrix nearly diagonally dominant
/// by columns. Where that is not enough the step fails, and the driver changes to the solver that pivots.
/// </summary>
internal sealed class UnrolledLU
{
    private readonly CodeBuilder code;

    /// <summary>
    /// A variable for each entry. Null stands for an entry of the identity matrix: 1 on the diagonal, and 0 elsewhere.
    /// Factoring leaves L below the diagonal, U above it, and the reciprocals of U's diagonal on it.
    /// </summary>
    private readonly LaneValue?[][] a;

    private UnrolledLU(CodeBuilder code, LaneValue?[][] entries)
    {
        this.code = code;
        a = entries;
    }

    private int Size => a.Length;

    /// <summary>Factors I - scale J in the variables that hold J. A null entry of J is a 0.</summary>
    public static UnrolledLU FactorNewtonMatrix(CodeBuilder code, LaneValue?[][] jacobian, LaneValue scale)
    {
        var matrix = new UnrolledLU(code, jacobian);
        matrix.ScaleAndSubtractFromIdentity(scale);
        for (int k = 0; k < matrix.Size; k++)
            matrix.EliminateColumn(k);
        return matrix;
    }

    /// <summary>Replaces the right-hand side in x by the solution.</summary>
    public void Solve(LaneValue[] x)
    {
        SubstituteForward(x);
        SubstituteBackward(x);
    }

    private void ScaleAndSubtractFromIdentity(LaneValue scale)
    {
        var minusScale = code.NewVariable(-scale);
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < Size; j++)
            {
                if (a[i][j] is { } entry)
                    code.Assign(entry, i == j ? FusedMultiplyAdd(minusScale, entry, 1) : minusScale * entry);
            }
        }
    }

    private void EliminateColumn(int k)
    {
        if (a[k][k] is { } pivot)
            code.Assign(pivot, 1 / pivot);

        for (int i = k + 1; i < Size; i++)
        {
            if (a[i][k] is not { } multiplier)
                continue;
            if (a[k][k] is { } reciprocalOfPivot)
                code.Assign(multiplier, multiplier * reciprocalOfPivot);
            SubtractPivotRow(i, k, multiplier);
        }
    }

    /// <summary>Subtracts a multiple of row k from row i, to the right of column k.</summary>
    private void SubtractPivotRow(int i, int k, LaneValue multiplier)
    {
        for (int j = k + 1; j < Size; j++)
        {
            if (a[k][j] is not { } above)
                continue;

            if (a[i][j] is { } entry)
            {
                code.Assign(entry, FusedMultiplyAdd(-multiplier, above, entry));
            }
            else
            {
                // This is fill-in, so the entry needs a variable from here on.
                double identityEntry = i == j ? 1 : 0;
                a[i][j] = code.NewVariable(FusedMultiplyAdd(-multiplier, above, identityEntry));
            }
        }
    }

    private void SubstituteForward(LaneValue[] x)
    {
        for (int i = 0; i < Size; i++)
        {
            for (int j = 0; j < i; j++)
                SubtractSolvedTerm(x, i, j);
        }
    }

    private void SubstituteBackward(LaneValue[] x)
    {
        for (int i = Size - 1; i >= 0; i--)
        {
            for (int j = Size - 1; j > i; j--)
                SubtractSolvedTerm(x, i, j);
            if (a[i][i] is { } reciprocalOfPivot)
                code.Assign(x[i], x[i] * reciprocalOfPivot);
        }
    }

    private void SubtractSolvedTerm(LaneValue[] x, int i, int j)
    {
        if (a[i][j] is { } entry)
            code.Assign(x[i], FusedMultiplyAdd(-entry, x[j], x[i]));
    }
}
