using MathNet.Numerics.LinearAlgebra;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>
/// Finds the spectral radius (the Perron root) of a non-negative matrix that is known only by its products with
/// vectors, by Arnoldi's method with restarts (Saad 2011, section 6.2).
/// </summary>
internal static class Arnoldi
{
    // A larger basis needs fewer restarts, but each new vector must be made orthogonal to all the others.
    private const int MaxBasisSize = 60;
    private const int MaxRestarts = 300;

    // The residual of the eigenvector that is accepted, relative to the eigenvalue.
    private const double Tolerance = 1e-11;

    // A large stratified matrix often has few eigenvalues that matter, so its basis is tested at this size, and
    // then whenever it has grown by half. It ends early only if a full basis could improve nothing but the rounding.
    private const int FirstTestedSize = 4;
    private const double EarlyTolerance = 1e-14;

    // If no more than this share of a product lies outside the basis, that share is rounding error.
    private const double BreakdownTolerance = 1e-14;

    // The second pass of Gram-Schmidt keeps the basis orthogonal to within rounding error.
    private const int OrthogonalisationPasses = 2;

    /// <summary>Returns NaN if a product is not finite, or if the iteration does not converge.</summary>
    /// <param name="size">The number of rows of the matrix.</param>
    /// <param name="multiply">Writes the product of the matrix and its first argument into its second.</param>
    public static double SpectralRadius(int size, Action<double[], double[]> multiply)
    {
        if (size == 0)
            return 0;

        // A positive vector always has a component along the Perron vector.
        var start = Vector<double>.Build.Dense(size, 1);
        for (int restart = 0; restart < MaxRestarts; restart++)
        {
            var space = BuildKrylovSpace(start.Normalize(2), multiply);
            var (basis, hessenberg, remainder) = space;
            if (!hessenberg.ForAll(double.IsFinite) || !double.IsFinite(remainder))
                return double.NaN;
            if (basis.Count == 1)
                return Math.Abs(hessenberg[0, 0]);

            var (radius, ritzCoordinates) = RightmostEigenpair(hessenberg);
            if (basis.Count == size || space.ResidualOf(ritzCoordinates) <= Tolerance * radius)
                return radius;

            start = LinearCombination(basis, ritzCoordinates);
        }
        return double.NaN;
    }

    private static KrylovSpace BuildKrylovSpace(Vector<double> first, Action<double[], double[]> multiply)
    {
        int maxSize = Math.Min(first.Count, MaxBasisSize);
        List<Vector<double>> basis = [first];
        var hessenberg = Matrix<double>.Build.Dense(maxSize + 1, maxSize);
        int nextTestedSize = first.Count > MaxBasisSize ? FirstTestedSize : int.MaxValue;
        while (true)
        {
            var product = new double[first.Count];
            multiply(basis[^1].AsArray(), product);
            double fullLength = Length(product);

            Orthogonalise(product, basis, hessenberg);
            double remainder = Length(product);
            hessenberg[basis.Count, basis.Count - 1] = remainder;

            bool isNewDirection = remainder > BreakdownTolerance * fullLength;
            if (!isNewDirection || basis.Count == maxSize)
            {
                bool isRoundingError = !isNewDirection && !double.IsNaN(remainder);
                var square = hessenberg.SubMatrix(0, basis.Count, 0, basis.Count);
                return new KrylovSpace(basis, square, isRoundingError ? 0 : remainder);
            }

            if (basis.Count == nextTestedSize)
            {
                var space = new KrylovSpace(basis, hessenberg.SubMatrix(0, basis.Count, 0, basis.Count), remainder);
                if (HoldsPerronVector(space))
                    return space;
                nextTestedSize += nextTestedSize / 2;
            }

            basis.Add(Vector<double>.Build.Dense(product) / remainder);
        }
    }

    private static bool HoldsPerronVector(KrylovSpace space)
    {
        var (radius, ritzCoordinates) = RightmostEigenpair(space.Hessenberg);
        return space.ResidualOf(ritzCoordinates) <= EarlyTolerance * radius;
    }

    /// <summary>Removes the product's components along the basis, and records them in the Hessenberg matrix.</summary>
    private static void Orthogonalise(double[] product, List<Vector<double>> basis, Matrix<double> hessenberg)
    {
        int column = basis.Count - 1;
        for (int pass = 0; pass < OrthogonalisationPasses; pass++)
        {
            for (int row = 0; row < basis.Count; row++)
            {
                double[] direction = basis[row].AsArray();
                double component = Dot(direction, product);
                hessenberg[row, column] += component;
                for (int i = 0; i < product.Length; i++)
                    product[i] -= component * direction[i];
            }
        }
    }

    private static (double Value, Vector<double> Vector) RightmostEigenpair(Matrix<double> matrix)
    {
        var decomposition = matrix.Evd(Symmetricity.Asymmetric);
        int rightmost = Enumerable.Range(0, matrix.RowCount).MaxBy(k => decomposition.EigenValues[k].Real);

        double value = Math.Max(0, decomposition.EigenValues[rightmost].Real);
        return (value, decomposition.EigenVectors.Column(rightmost).Normalize(2));
    }

    private static Vector<double> LinearCombination(List<Vector<double>> basis, Vector<double> coordinates)
    {
        var sum = basis[0] * coordinates[0];
        for (int k = 1; k < basis.Count; k++)
            sum += basis[k] * coordinates[k];
        return sum;
    }

    private static double Length(double[] vector) => Math.Sqrt(Dot(vector, vector));

    /// <param name="Basis">Orthonormal vectors that span the first vector and its repeated products.</param>
    /// <param name="Hessenberg">The matrix, projected onto the basis.</param>
    /// <param name="Remainder">The length of the part of the last product that lies outside the basis.</param>
    private sealed record KrylovSpace(List<Vector<double>> Basis, Matrix<double> Hessenberg, double Remainder)
    {
        public double ResidualOf(Vector<double> ritzCoordinates) =>
            Remainder * Math.Abs(ritzCoordinates[Basis.Count - 1]);
    }
}
