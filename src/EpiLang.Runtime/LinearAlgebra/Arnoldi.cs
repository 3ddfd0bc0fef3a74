using MathNet.Numerics.LinearAlgebra;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.LinearAlgebra;

/// <summary>The Perron root of a non-negative matrix known only by its products, by Arnoldi's method with restarts (Saad 2011, 6.2).</summary>
internal static class Arnoldi
{
    private const int MostVectors = 60,
        MostRestarts = 300;
    private const double Tolerance = 1e-11;

    /// <summary>NaN if a product is not finite, or if it does not converge.</summary>
    public static double Radius(int size, Action<double[], double[]> multiply)
    {
        // A positive start has a share in the Perron vector.
        var start = Vector<double>.Build.Dense(size, 1);
        for (int restart = 0; restart < MostRestarts && size > 0; restart++)
        {
            var (basis, h, left) = Expand(start.Normalize(2), Math.Min(size, MostVectors), multiply);
            if (!h.ForAll(double.IsFinite) || !double.IsFinite(left))
                return double.NaN;
            if (basis.Count == 1)
                return Math.Abs(h[0, 0]);
            var eigen = h.Evd(Symmetricity.Asymmetric);
            int best = Enumerable.Range(0, basis.Count).MaxBy(k => eigen.EigenValues[k].Real);
            var ritz = eigen.EigenVectors.Column(best).Normalize(2);
            double radius = Math.Max(0, eigen.EigenValues[best].Real);
            if (basis.Count == size || left * Math.Abs(ritz[basis.Count - 1]) <= Tolerance * radius)
                return radius;
            start = basis.Select((vector, k) => vector * ritz[k]).Aggregate((a, b) => a + b);
        }
        return size == 0 ? 0 : double.NaN;
    }

    private static (List<Vector<double>> Basis, Matrix<double> H, double Left) Expand(
        Vector<double> first,
        int most,
        Action<double[], double[]> multiply
    )
    {
        var (basis, h) = (new List<Vector<double>> { first }, Matrix<double>.Build.Dense(most + 1, most));
        for (int j = 0; ; j++)
        {
            var w = new double[first.Count];
            multiply(basis[j].AsArray(), w);
            double length = Math.Sqrt(Dot(w, w));
            // Twice, which keeps the basis orthogonal to rounding.
            for (int pass = 0; pass < 2 * (j + 1); pass++)
            {
                double[] v = basis[pass % (j + 1)].AsArray();
                double along = Dot(v, w);
                h[pass % (j + 1), j] += along;
                for (int i = 0; i < w.Length; i++)
                    w[i] -= along * v[i];
            }
            double left = h[j + 1, j] = Math.Sqrt(Dot(w, w));
            if (j + 1 == most || !(left > 1e-14 * length))
                return (basis, h.SubMatrix(0, j + 1, 0, j + 1), left > 1e-14 * length || double.IsNaN(left) ? left : 0);
            basis.Add(Vector<double>.Build.Dense(w) / left);
        }
    }
}
