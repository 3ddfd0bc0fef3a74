using System.Collections;
using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>
/// Splits a matrix into the diagonal blocks of its block-triangular form, and finds its eigenvalues block by block.
/// A slow part of a model is thus judged on its own scale, and not on that of the fastest part.
/// </summary>
internal static class BlockTriangular
{
    // A sum that is this small beside its terms could come from rounding alone, and counts as 0.
    private const double RoundingTolerance = 1e-11;

    // The scales need only be right to within a few powers of two, so a fixed number of sweeps will do.
    private const int BalancingSweeps = 8;

    /// <summary>The rows of each block, which is a strongly connected component of the matrix's graph.</summary>
    public static List<int[]> FindBlocks(int size, Func<int, int, bool> isNonZero)
    {
        var reaches = TransitiveClosure(size, isNonZero);
        var rows = Enumerable.Range(0, size);
        int FirstRowOfBlock(int i) => rows.First(j => reaches[i][j] && reaches[j][i]);

        return [.. rows.GroupBy(FirstRowOfBlock).Select(block => block.ToArray())];
    }

    /// <summary>The eigenvalues, with the largest real part first.</summary>
    /// <param name="matrix">A square matrix.</param>
    /// <param name="magnitudes">
    /// For each entry, the sum of the absolute values of its terms. A real or imaginary part that rounding of these
    /// terms could produce is given as 0.
    /// </param>
    public static Complex[] Eigenvalues(Matrix<double> matrix, Matrix<double> magnitudes)
    {
        bool IsNonZero(int i, int j) => Math.Abs(matrix[i, j]) > RoundingTolerance * magnitudes[i, j];

        var eigenvalues = new List<Complex>();
        foreach (int[] block in FindBlocks(matrix.RowCount, IsNonZero))
            eigenvalues.AddRange(EigenvaluesOfBlock(block, matrix, magnitudes));

        return [.. eigenvalues.OrderByDescending(value => value.Real).ThenByDescending(value => value.Imaginary)];
    }

    /// <summary>Warshall's algorithm. Bit j of row i says whether a path leads from i to j.</summary>
    private static BitArray[] TransitiveClosure(int size, Func<int, int, bool> hasEdge)
    {
        var reaches = new BitArray[size];
        for (int i = 0; i < size; i++)
        {
            reaches[i] = new BitArray(size);
            for (int j = 0; j < size; j++)
                reaches[i][j] = i == j || hasEdge(i, j);
        }

        for (int via = 0; via < size; via++)
        {
            foreach (var row in reaches)
            {
                if (row[via])
                    row.Or(reaches[via]);
            }
        }
        return reaches;
    }

    private static IEnumerable<Complex> EigenvaluesOfBlock(
        int[] block,
        Matrix<double> matrix,
        Matrix<double> magnitudes
    )
    {
        double[] scales = BalancingScales(block, magnitudes);
        IEnumerable<Complex> eigenvalues = block is [var onlyRow]
            ? [matrix[onlyRow, onlyRow]]
            : BalancedBlock(matrix, block, scales).Evd(Symmetricity.Asymmetric).EigenValues;

        double noise = RoundingTolerance * BalancedBlock(magnitudes, block, scales).InfinityNorm();
        double WithoutNoise(double part) => Math.Abs(part) <= noise ? 0 : part;

        return eigenvalues.Select(value => new Complex(WithoutNoise(value.Real), WithoutNoise(value.Imaginary)));
    }

    /// <summary>Osborne's balancing, by powers of two, so that states in different units cost no digits.</summary>
    private static double[] BalancingScales(int[] block, Matrix<double> magnitudes)
    {
        double[] scales = Array.ConvertAll(block, _ => 1.0);
        for (int sweep = 0; sweep < BalancingSweeps; sweep++)
        {
            for (int i = 0; i < block.Length; i++)
                scales[i] = ImprovedScale(i, block, magnitudes, scales);
        }
        return scales;
    }

    /// <summary>The scale that makes row i about as large as column i, leaving the diagonal out.</summary>
    private static double ImprovedScale(int i, int[] block, Matrix<double> magnitudes, double[] scales)
    {
        double rowSum = 0;
        double columnSum = 0;
        for (int j = 0; j < block.Length; j++)
        {
            if (j == i)
                continue;

            rowSum += magnitudes[block[i], block[j]] * scales[j] / scales[i];
            columnSum += magnitudes[block[j], block[i]] * scales[i] / scales[j];
        }

        bool isCoupled = rowSum > 0 && columnSum > 0;
        if (!isCoupled)
            return scales[i];

        int exponent = (int)Math.Round(Math.Log2(rowSum / columnSum) / 2);
        return Math.ScaleB(scales[i], exponent);
    }

    private static Matrix<double> BalancedBlock(Matrix<double> matrix, int[] block, double[] scales)
    {
        double Entry(int i, int j) => matrix[block[i], block[j]] * scales[j] / scales[i];

        return Matrix<double>.Build.Dense(block.Length, block.Length, Entry);
    }
}
