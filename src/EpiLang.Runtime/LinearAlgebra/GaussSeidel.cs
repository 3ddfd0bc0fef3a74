using System.Runtime.CompilerServices;
using CSparse.Double;

namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>
/// Solves the system of a <see cref="NewtonMatrix"/> by Gauss-Seidel sweeps over the lets, in their order, and then
/// the states. Fast decay lies on the diagonal, so a few sweeps solve most stratified models, whereas one sparse LU
/// factorisation costs as much as hundreds of sweeps (for 200 regions of 16 age groups).
/// </summary>
internal sealed class GaussSeidel
{
    // More sweeps would solve more systems, but waste more time on those that must be factored after all.
    private const int MaxSweeps = 40;

    // The next systems resemble the one that failed, so they go straight to the factorisation.
    private const int SolvesSkippedAfterFailure = 20;

    // The change in one sweep at which a value has converged, relative to the terms of its own row.
    private const double Tolerance = 1e-11;

    private readonly int stateCount;

    // The entries off the diagonal, in compressed sparse row form.
    private readonly int[] rowStarts;
    private readonly int[] columns;
    private readonly double[] entries;

    private readonly double[] diagonalReciprocals;

    // Where each entry lies among the values of the original matrix, which is stored by columns.
    private readonly int[] entrySources;
    private readonly int[] diagonalSources;

    private int solvesToSkip;

    private GaussSeidel(int stateCount, int[] rowStarts, int[] columns, int[] entrySources, int[] diagonalSources)
    {
        this.stateCount = stateCount;
        this.rowStarts = rowStarts;
        this.columns = columns;
        this.entrySources = entrySources;
        this.diagonalSources = diagonalSources;
        entries = new double[entrySources.Length];
        diagonalReciprocals = new double[diagonalSources.Length];
    }

    /// <summary>A solver for matrices with this pattern, which must include the whole diagonal.</summary>
    public static GaussSeidel ForPattern(SparseMatrix pattern, int stateCount)
    {
        int size = pattern.RowCount;
        int[] rowStarts = FindRowStarts(pattern);
        var columns = new int[rowStarts[size]];
        var entrySources = new int[rowStarts[size]];
        var diagonalSources = new int[size];

        int[] nextInRow = [.. rowStarts];
        for (int column = 0; column < size; column++)
        {
            for (int source = pattern.ColumnPointers[column]; source < pattern.ColumnPointers[column + 1]; source++)
            {
                int row = pattern.RowIndices[source];
                if (row == column)
                {
                    diagonalSources[row] = source;
                    continue;
                }

                int entry = nextInRow[row]++;
                columns[entry] = column;
                entrySources[entry] = source;
            }
        }
        return new GaussSeidel(stateCount, rowStarts, columns, entrySources, diagonalSources);
    }

    /// <summary>Takes the values of the matrix, in the order in which the pattern stores them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetValues(double[] values)
    {
        for (int k = 0; k < entries.Length; k++)
            entries[k] = values[entrySources[k]];
        for (int row = 0; row < diagonalReciprocals.Length; row++)
            diagonalReciprocals[row] = 1 / values[diagonalSources[row]];
    }

    /// <summary>Returns whether the value of every state converged. If not, x holds nothing of use.</summary>
    public bool TrySolve(double[] rightSide, double[] x)
    {
        if (solvesToSkip > 0)
        {
            solvesToSkip--;
            return false;
        }

        Array.Clear(x);
        Sweep(firstRow: 0, endRow: stateCount, rightSide, x);
        for (int sweep = 0; sweep < MaxSweeps; sweep++)
        {
            Sweep(firstRow: stateCount, endRow: x.Length, rightSide, x);
            bool haveStatesConverged = Sweep(firstRow: 0, endRow: stateCount, rightSide, x);
            if (haveStatesConverged)
                return true;
        }

        solvesToSkip = SolvesSkippedAfterFailure;
        return false;
    }

    private static int[] FindRowStarts(SparseMatrix pattern)
    {
        int size = pattern.RowCount;
        var rowLengths = new int[size];
        for (int k = 0; k < pattern.ColumnPointers[size]; k++)
            rowLengths[pattern.RowIndices[k]]++;

        var rowStarts = new int[size + 1];
        for (int row = 0; row < size; row++)
        {
            int lengthWithoutDiagonal = rowLengths[row] - 1;
            rowStarts[row + 1] = rowStarts[row] + lengthWithoutDiagonal;
        }
        return rowStarts;
    }

    /// <summary>Solves each of these rows for its own unknown, and returns whether all have converged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Sweep(int firstRow, int endRow, double[] rightSide, double[] x)
    {
        bool hasConverged = true;
        for (int row = firstRow; row < endRow; row++)
        {
            double sum = rightSide[row];
            double magnitude = Math.Abs(sum);
            int rowEnd = rowStarts[row + 1];
            for (int k = rowStarts[row]; k < rowEnd; k++)
            {
                double term = entries[k] * x[columns[k]];
                sum -= term;
                magnitude += Math.Abs(term);
            }

            double value = sum * diagonalReciprocals[row];
            double allowedChange = Tolerance * magnitude * Math.Abs(diagonalReciprocals[row]);
            hasConverged &= Math.Abs(value - x[row]) <= allowedChange && double.IsFinite(value);
            x[row] = value;
        }
        return hasConverged;
    }
}
