using MathNet.Numerics.LinearAlgebra;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference.Sampling;

/// <summary>
/// A linear change of coordinates under which the posterior has roughly unit covariance. The sampler's momenta live in
/// the whitened coordinates, which does the work of a dense mass matrix.
/// </summary>
/// <param name="root">A matrix R for which R times its transpose is the estimated covariance.</param>
internal sealed class Whitening(double[][] root)
{
    /// <summary>The earlier estimate counts as this many draws, which keeps the new one from being singular.</summary>
    private const int WeightOfEarlierEstimate = 5;

    private readonly double[][] transposedRoot = Transpose(root);

    /// <summary>The rate at which a point moves under this momentum.</summary>
    public double[] Velocity(double[] momentum) => Multiply(root, momentum);

    /// <summary>The rate at which the momentum changes under this gradient of the log posterior.</summary>
    public double[] Force(double[] gradient) => Multiply(transposedRoot, gradient);

    /// <summary>The whitening for the covariance of these points, shrunk a little towards the present one.</summary>
    public Whitening AdaptTo(List<double[]> points)
    {
        var draws = Matrix<double>.Build.DenseOfRowArrays(points);
        var mean = draws.ColumnSums() / points.Count;
        var centred = draws.MapIndexed((_, j, value) => value - mean[j]);
        var sumOfSquares = centred.TransposeThisAndMultiply(centred);

        var earlierRoot = Matrix<double>.Build.DenseOfRowArrays(root);
        var earlierSumOfSquares = WeightOfEarlierEstimate * earlierRoot.TransposeAndMultiply(earlierRoot);
        var covariance = (sumOfSquares + earlierSumOfSquares) / (points.Count + WeightOfEarlierEstimate);

        var eigen = covariance.Evd(Symmetricity.Symmetric);
        var deviations = eigen.D.PointwiseAbs().PointwiseSqrt();
        return new Whitening((eigen.EigenVectors * deviations).ToRowArrays());
    }

    private static double[][] Transpose(double[][] square) =>
        Matrix<double>.Build.DenseOfRowArrays(square).ToColumnArrays();
}
