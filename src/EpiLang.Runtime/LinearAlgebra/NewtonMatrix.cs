using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Ordering;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>
/// Solves (I - scale * J) x = b. The lets are unknowns too, each with the row "let minus its partials = 0",
/// so eliminating them gives the exact Jacobian without ever forming it. A large system is factored only where sweeps do not converge.
/// </summary>
internal sealed class NewtonMatrix
{
    private const double PivotThreshold = 0.01;
    private const int FewestRowsSwept = 200;

    private readonly SparseJacobian partials;
    private readonly int states;
    private readonly SparseMatrix matrix;
    private readonly int[] positions,
        diagonal;
    private readonly double[] right,
        solution;
    private readonly GaussSeidel? sweeps;
    private int[]? ordering;
    private SparseLU? factors;
    private bool factored,
        singular;

    public NewtonMatrix(SparseJacobian partials, int states)
    {
        (this.partials, this.states) = (partials, states);
        int size = partials.Size;
        var pattern = new CSparse.Storage.CoordinateStorage<double>(size, size, partials.Rows.Length + size);
        for (int i = 0; i < size; i++)
            pattern.At(i, i, 1);
        for (int k = 0; k < partials.Rows.Length; k++)
        {
            if (partials.Rows[k] >= 0)
                pattern.At(partials.Rows[k], partials.Columns[k], 1);
        }
        matrix = (SparseMatrix)SparseMatrix.OfIndexed(pattern);
        positions = [.. partials.Rows.Select((row, k) => row < 0 ? -1 : Position(row, partials.Columns[k]))];
        diagonal = [.. Enumerable.Range(0, size).Select(i => Position(i, i))];
        sweeps = size >= FewestRowsSwept ? new GaussSeidel(matrix, states) : null;
        (right, solution) = (new double[size], new double[size]);
    }

    public void Set(double[] triplets, double scale)
    {
        double[] entries = matrix.Values;
        Array.Clear(entries);
        foreach (int position in diagonal)
            entries[position] = 1;
        for (int k = 0; k < positions.Length; k++)
        {
            // An infinite slope (sqrt at 0) tells Newton's method nothing; the step's error control copes without it.
            if (positions[k] >= 0 && double.IsFinite(triplets[k]))
                entries[positions[k]] -= partials.Rows[k] < states ? scale * triplets[k] : triplets[k];
        }
        sweeps?.Set(entries);
        factored = false;
    }

    /// <summary>Overwrites the vector with the solution, or with NaN if the matrix is singular.</summary>
    public void Solve(double[] vector)
    {
        Array.Copy(vector, right, states);
        if (factored || sweeps?.Solve(right, solution) != true)
        {
            if (!factored)
                Factor();
            if (singular)
                Array.Fill(solution, double.NaN);
            else
                factors?.Solve(right, solution);
        }
        Array.Copy(solution, vector, states);
    }

    private void Factor()
    {
        (factored, singular) = (true, false);
        try
        {
            factors = SparseLU.Create(
                matrix,
                ordering ??= AMD.Generate(matrix, ColumnOrdering.MinimumDegreeAtPlusA),
                PivotThreshold
            );
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // CSparse reports a missing pivot with a plain Exception.
            singular = true;
        }
    }

    private int Position(int row, int column) =>
        Array.BinarySearch(
            matrix.RowIndices,
            matrix.ColumnPointers[column],
            matrix.ColumnPointers[column + 1] - matrix.ColumnPointers[column],
            row
        );
}
