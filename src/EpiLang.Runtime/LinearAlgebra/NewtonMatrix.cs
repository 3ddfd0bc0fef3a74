using CSparse;
using CSparse.Double;
using CSparse.Double.Factorization;
using CSparse.Ordering;
using CSparse.Storage;
using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>
/// Solves (I - scale * J) x = b for a sparse Jacobian J. The lets are unknowns too, each with the row "let minus its
/// partials = 0", so eliminating them gives the exact Jacobian without ever forming it. A large system is factored
/// only if Gauss-Seidel sweeps do not converge.
/// </summary>
internal sealed class NewtonMatrix
{
    // The diagonal stays the pivot while it is this share of its column's largest entry. A small share keeps the
    // factors sparse, and a large one keeps them accurate.
    private const double PivotThreshold = 0.01;

    // A smaller system is cheap enough to factor every time.
    private const int MinRowsForSweeps = 200;

    // The position of a triplet that a guard leaves out.
    private const int Absent = -1;

    private readonly SparseJacobian jacobian;
    private readonly int stateCount;
    private readonly SparseMatrix matrix;
    private readonly GaussSeidel? gaussSeidel;

    // Positions among the values of the matrix.
    private readonly int[] tripletPositions;
    private readonly int[] diagonalPositions;

    // These have room for the lets after the states. The right side of a let's row is always 0.
    private readonly double[] rightSide;
    private readonly double[] solution;

    private int[]? columnOrdering;
    private bool isFactored;

    // Once the matrix is factored, null means that it is singular.
    private SparseLU? factors;

    public NewtonMatrix(SparseJacobian jacobian, int stateCount)
    {
        this.jacobian = jacobian;
        this.stateCount = stateCount;
        matrix = CreatePattern(jacobian);
        tripletPositions = FindTripletPositions(matrix, jacobian);
        diagonalPositions = FindDiagonalPositions(matrix);
        gaussSeidel = jacobian.Size >= MinRowsForSweeps ? GaussSeidel.ForPattern(matrix, stateCount) : null;
        rightSide = new double[jacobian.Size];
        solution = new double[jacobian.Size];
    }

    /// <summary>Makes the matrix I - scale * J, from the value of each of the Jacobian's triplets.</summary>
    public void Set(double[] triplets, double scale)
    {
        double[] entries = matrix.Values;
        Array.Clear(entries);
        foreach (int position in diagonalPositions)
            entries[position] = 1;

        for (int k = 0; k < tripletPositions.Length; k++)
        {
            // An infinite slope, as of sqrt at 0, tells Newton's method nothing. Error control copes without it.
            if (tripletPositions[k] == Absent || !double.IsFinite(triplets[k]))
                continue;

            bool isRowOfState = jacobian.Rows[k] < stateCount;
            entries[tripletPositions[k]] -= isRowOfState ? scale * triplets[k] : triplets[k];
        }

        gaussSeidel?.SetValues(entries);
        isFactored = false;
    }

    /// <summary>Overwrites the vector b with the solution x, or with NaN if the matrix is singular.</summary>
    public void Solve(double[] vector)
    {
        Array.Copy(vector, rightSide, stateCount);
        bool isSolved = !isFactored && gaussSeidel is not null && gaussSeidel.TrySolve(rightSide, solution);
        if (!isSolved)
            SolveByFactors();
        Array.Copy(solution, vector, stateCount);
    }

    private void SolveByFactors()
    {
        if (!isFactored)
        {
            factors = TryFactor();
            isFactored = true;
        }

        if (factors is null)
            Array.Fill(solution, double.NaN);
        else
            factors.Solve(rightSide, solution);
    }

    private SparseLU? TryFactor()
    {
        try
        {
            columnOrdering ??= AMD.Generate(matrix, ColumnOrdering.MinimumDegreeAtPlusA);
            return SparseLU.Create(matrix, columnOrdering, PivotThreshold);
        }
        catch (Exception error) when (error.GetType() == typeof(Exception))
        {
            // CSparse reports a missing pivot with a plain Exception.
            return null;
        }
    }

    /// <summary>A matrix with room for the diagonal and for each triplet.</summary>
    private static SparseMatrix CreatePattern(SparseJacobian jacobian)
    {
        int size = jacobian.Size;
        var pattern = new CoordinateStorage<double>(size, size, jacobian.Rows.Length + size);
        for (int i = 0; i < size; i++)
            pattern.At(i, i, 1);

        for (int k = 0; k < jacobian.Rows.Length; k++)
        {
            if (jacobian.Rows[k] >= 0)
                pattern.At(jacobian.Rows[k], jacobian.Columns[k], 1);
        }
        return (SparseMatrix)SparseMatrix.OfIndexed(pattern);
    }

    private static int[] FindTripletPositions(SparseMatrix matrix, SparseJacobian jacobian)
    {
        var positions = new int[jacobian.Rows.Length];
        for (int k = 0; k < positions.Length; k++)
            positions[k] = jacobian.Rows[k] < 0 ? Absent : PositionOf(matrix, jacobian.Rows[k], jacobian.Columns[k]);
        return positions;
    }

    private static int[] FindDiagonalPositions(SparseMatrix matrix)
    {
        var positions = new int[matrix.RowCount];
        for (int i = 0; i < positions.Length; i++)
            positions[i] = PositionOf(matrix, i, i);
        return positions;
    }

    private static int PositionOf(SparseMatrix matrix, int row, int column)
    {
        int columnStart = matrix.ColumnPointers[column];
        int columnLength = matrix.ColumnPointers[column + 1] - columnStart;
        return Array.BinarySearch(matrix.RowIndices, columnStart, columnLength, row);
    }
}
