using System.Runtime.CompilerServices;
using CSparse.Double;

namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>
/// Gauss-Seidel sweeps over a Newton matrix: the lets in their order, then the states. Fast decay sits on the diagonal,
/// so for most stratified models a few sweeps solve it, where one sparse LU costs as much as hundreds (200 regions of 16 ages).
/// </summary>
internal sealed class GaussSeidel
{
    private const int MostSweeps = 40,
        SolvesSkippedAfterFailure = 20;
    private const double Tolerance = 1e-11;

    private readonly int states;
    private readonly int[] rowStarts,
        columns,
        sources,
        diagonalSources;
    private readonly double[] entries,
        reciprocals;
    private int solvesToSkip;

    public GaussSeidel(SparseMatrix matrix, int states)
    {
        int size = matrix.RowCount,
            count = matrix.ColumnPointers[size];
        (this.states, rowStarts, diagonalSources, reciprocals) = (
            states,
            new int[size + 1],
            new int[size],
            new double[size]
        );
        (columns, sources, entries) = (new int[count - size], new int[count - size], new double[count - size]);
        for (int k = 0; k < count; k++)
            rowStarts[matrix.RowIndices[k] + 1]++;
        for (int row = 0; row < size; row++)
            rowStarts[row + 1] += rowStarts[row] - 1;
        int[] next = [.. rowStarts];
        for (int column = 0; column < size; column++)
        {
            for (int k = matrix.ColumnPointers[column]; k < matrix.ColumnPointers[column + 1]; k++)
            {
                int row = matrix.RowIndices[k];
                if (row == column)
                    diagonalSources[row] = k;
                else
                    (columns[next[row]], sources[next[row]++]) = (column, k);
            }
        }
    }

    /// <summary>Takes the values of the matrix, in its own order.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(double[] values)
    {
        for (int k = 0; k < entries.Length; k++)
            entries[k] = values[sources[k]];
        for (int row = 0; row < reciprocals.Length; row++)
            reciprocals[row] = 1 / values[diagonalSources[row]];
    }

    /// <summary>Returns whether every state's value settled, relative to the terms of its own row.</summary>
    public bool Solve(double[] right, double[] x)
    {
        if (solvesToSkip-- > 0)
            return false;
        Array.Clear(x);
        Sweep(0, states, right, x);
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            Sweep(states, x.Length, right, x);
            if (Sweep(0, states, right, x))
                return true;
        }
        solvesToSkip = SolvesSkippedAfterFailure;
        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Sweep(int first, int end, double[] right, double[] x)
    {
        bool settled = true;
        for (int row = first; row < end; row++)
        {
            double sum = right[row],
                gross = Math.Abs(sum);
            for (int k = rowStarts[row], stop = rowStarts[row + 1]; k < stop; k++)
            {
                double term = entries[k] * x[columns[k]];
                (sum, gross) = (sum - term, gross + Math.Abs(term));
            }
            double value = sum * reciprocals[row];
            settled &=
                Math.Abs(value - x[row]) <= Tolerance * gross * Math.Abs(reciprocals[row]) && double.IsFinite(value);
            x[row] = value;
        }
        return settled;
    }
}
