using EpiLang.Runtime.Stochastic;
using MathNet.Numerics.LinearAlgebra;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference;

/// <summary>The shape of the log posterior at its top, from differences of its gradient.</summary>
internal sealed class LaplaceApproximation
{
    // No direction is taken to be wider than this many units of a coordinate.
    private const double Step = 1e-4,
        Widest = 3;

    private readonly Matrix<double> information;

    public LaplaceApproximation(Objective objective, double[] top)
    {
        double[] GradientAt(int k, double offset)
        {
            double[] point = [.. top],
                gradient = new double[top.Length];
            point[k] += offset;
            return double.IsFinite(objective.Evaluate(point, gradient)) ? gradient : new double[top.Length];
        }
        var raw = Matrix<double>.Build.DenseOfRowArrays(
            top.Select(
                (_, k) =>
                    GradientAt(k, -Step)
                        .Zip(GradientAt(k, Step), (below, above) => (below - above) / (2 * Step))
                        .ToArray()
            )
        );
        information = (raw + raw.Transpose()) / 2;
        var eigen = information.Evd(Symmetricity.Symmetric);
        Root = (
            eigen.EigenVectors
            * Matrix<double>.Build.DenseOfDiagonalArray([
                .. eigen.EigenValues.Select(value => 1 / Math.Max(Math.Sqrt(Math.Abs(value.Real)), 1 / Widest)),
            ])
        ).ToRowArrays();
        Covariance = [.. Root.Select(row => Times(Root, row))];
    }

    /// <summary>Of the normal approximation.</summary>
    public double[][] Covariance { get; }

    /// <summary>Times its transpose, the covariance.</summary>
    public double[][] Root { get; }

    public double[] Draw(Xoshiro random, double[] centre, double scale = 1)
    {
        var noise = new double[centre.Length];
        for (int k = 0; k < noise.Length; k++)
            noise[k] = scale * random.Normal();
        return [.. Times(Root, noise).Zip(centre, (offset, middle) => middle + offset)];
    }

    /// <summary>The groups among these coordinates that can make up for each other with next to no loss.</summary>
    public IEnumerable<int[]> Confounded(int[] among)
    {
        among = Array.FindAll(among, k => information[k, k] > 0);
        if (among.Length < 2)
            return [];
        var eigen = Matrix<double>
            .Build.Dense(among.Length, among.Length, (i, j) =>
                information[among[i], among[j]]
                / Math.Sqrt(information[among[i], among[i]] * information[among[j], among[j]])
            )
            .Evd(Symmetricity.Symmetric);
        return Enumerable
            .Range(0, among.Length)
            .Where(d => eigen.EigenValues[d].Real < 1e-3)
            .Select(d => among.Where((_, i) => Math.Abs(eigen.EigenVectors[i, d]) > 0.1).ToArray())
            .Where(group => group.Length > 1);
    }
}
