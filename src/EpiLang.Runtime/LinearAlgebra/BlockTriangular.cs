using System.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>Eigenvalues block by block, so that a slow part of a model is judged on its own scale and not on the fastest.</summary>
internal static class BlockTriangular
{
    private const double Rounding = 1e-11;

    /// <summary>The diagonal blocks of the block-triangular form: the strongly connected parts of the matrix's graph.</summary>
    public static List<int[]> Of(int size, Func<int, int, bool> isNonZero)
    {
        var reaches = new System.Collections.BitArray[size];
        for (int i = 0; i < size; i++)
            reaches[i] = new([.. Enumerable.Range(0, size).Select(j => i == j || isNonZero(i, j))]);
        for (int via = 0; via < size; via++)
        {
            foreach (var row in reaches.Where(row => row[via]))
                row.Or(reaches[via]);
        }
        return
        [
            .. Enumerable
                .Range(0, size)
                .GroupBy(i => Enumerable.Range(0, size).First(j => reaches[i][j] && reaches[j][i]))
                .Select(block => block.ToArray()),
        ];
    }

    /// <param name="matrix">The entries.</param>
    /// <param name="gross">For each, the sum of the sizes of its terms. A part that rounding of these could make is given as 0.</param>
    /// <returns>The largest real part first.</returns>
    public static Complex[] Eigenvalues(Matrix<double> matrix, Matrix<double> gross)
    {
        var values = new List<Complex>();
        foreach (int[] block in Of(matrix.RowCount, (i, j) => Math.Abs(matrix[i, j]) > Rounding * gross[i, j]))
        {
            double[] scale = Balance(block, gross);
            Matrix<double> Part(Matrix<double> of) =>
                Matrix<double>.Build.Dense(block.Length, block.Length, (i, j) =>
                    of[block[i], block[j]] * scale[j] / scale[i]
                );
            double noise = Rounding * Part(gross).InfinityNorm();
            double Clean(double part) => Math.Abs(part) <= noise ? 0 : part;
            IEnumerable<Complex> own = block is [var only]
                ? [matrix[only, only]]
                : Part(matrix).Evd(Symmetricity.Asymmetric).EigenValues;
            values.AddRange(own.Select(value => new Complex(Clean(value.Real), Clean(value.Imaginary))));
        }
        return [.. values.OrderByDescending(value => value.Real).ThenByDescending(value => value.Imaginary)];
    }

    // Osborne's balancing, by powers of two: compartments in different units must not cost digits.
    private static double[] Balance(int[] block, Matrix<double> sizes)
    {
        double[] scale = [.. block.Select(_ => 1.0)];
        for (int sweep = 0; sweep < 8 && block.Length > 1; sweep++)
        {
            for (int i = 0; i < block.Length; i++)
            {
                double row = 0,
                    column = 0;
                for (int j = 0; j < block.Length; j++)
                {
                    if (j != i)
                        (row, column) = (
                            row + sizes[block[i], block[j]] * scale[j] / scale[i],
                            column + sizes[block[j], block[i]] * scale[i] / scale[j]
                        );
                }
                if (row > 0 && column > 0)
                    scale[i] = Math.ScaleB(scale[i], (int)Math.Round(Math.Log2(row / column) / 2));
            }
        }
        return scale;
    }
}
