namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>
/// Solves a square linear system in which some equations may follow from the others, by Gaussian elimination with
/// threshold pivoting. An unknown that gets no pivot is set to 0. Zeros are skipped, so a sparse system is cheap if
/// its full rows and columns come last.
/// </summary>
internal sealed class RedundantSystem(int size)
{
    /// <summary>An entry that elimination has brought down to this share of its column is rounding error.</summary>
    private const double RankTolerance = 1e-10;

    /// <summary>The next row in order is the pivot if it has this share of the largest, which limits fill-in.</summary>
    private const double PivotThreshold = 0.1;

    private const int NoPivot = -1;

    private readonly double[][] rows = [.. Enumerable.Range(0, size).Select(_ => new double[size + 1])];
    private readonly double[] columnSizes = new double[size];
    private readonly int[] pivotRows = new int[size];

    /// <summary>An equation to fill in: the coefficient of each unknown, and then the right side.</summary>
    public double[] ClearRow(int row)
    {
        Array.Clear(rows[row]);
        return rows[row];
    }

    /// <summary>Writes the unknowns to the solution. Every row must be filled in afresh before each call.</summary>
    public void Solve(double[] solution)
    {
        ScaleRows();

        int rank = 0;
        for (int column = 0; column < size; column++)
        {
            int pivot = FindPivot(column, firstRow: rank);
            pivotRows[column] = pivot == NoPivot ? NoPivot : rank;
            if (pivot == NoPivot)
                continue;

            (rows[rank], rows[pivot]) = (rows[pivot], rows[rank]);
            EliminateBelow(rank, column);
            rank++;
        }

        for (int column = size - 1; column >= 0; column--)
            solution[column] = pivotRows[column] == NoPivot ? 0 : Substitute(column, solution);
    }

    private void ScaleRows()
    {
        Array.Clear(columnSizes);
        foreach (double[] row in rows)
        {
            double largest = 0;
            for (int column = 0; column < size; column++)
            {
                if (Math.Abs(row[column]) > largest)
                    largest = Math.Abs(row[column]);
            }
            if (largest == 0)
                continue;

            row[size] /= largest;
            for (int column = 0; column < size; column++)
            {
                if (row[column] == 0)
                    continue;

                row[column] /= largest;
                columnSizes[column] = Math.Max(columnSizes[column], Math.Abs(row[column]));
            }
        }
    }

    private int FindPivot(int column, int firstRow)
    {
        int best = NoPivot;
        double largest = RankTolerance * columnSizes[column];
        for (int row = firstRow; row < size; row++)
        {
            if (Math.Abs(rows[row][column]) > largest)
            {
                best = row;
                largest = Math.Abs(rows[row][column]);
            }
        }

        bool isFirstGoodEnough = best != NoPivot && Math.Abs(rows[firstRow][column]) >= PivotThreshold * largest;
        return isFirstGoodEnough ? firstRow : best;
    }

    private void EliminateBelow(int pivotRow, int column)
    {
        double[] pivot = rows[pivotRow];
        for (int below = pivotRow + 1; below < size; below++)
        {
            double[] row = rows[below];
            if (row[column] == 0)
                continue;

            double factor = row[column] / pivot[column];
            for (int later = column + 1; later <= size; later++)
                row[later] -= factor * pivot[later];
        }
    }

    private double Substitute(int column, double[] solution)
    {
        double[] row = rows[pivotRows[column]];
        double remainder = row[size];
        for (int later = column + 1; later < size; later++)
            remainder -= row[later] * solution[later];
        return remainder / row[column];
    }
}
