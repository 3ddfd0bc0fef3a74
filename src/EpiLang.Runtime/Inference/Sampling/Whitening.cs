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

    /// <summary>
    /// The whitening for the covariance within these chains, shrunk a little towards the present one. Each chain is
    /// measured from its own mean, so that chains on separate peaks do not stretch it.
    /// </summary>
    public Whitening AdaptTo(List<double[]>[] chains)
    {
        var earlierRoot = Matrix<double>.Build.DenseOfRowArrays(root);
        var sumOfSquares = WeightOfEarlierEstimate * earlierRoot.TransposeAndMultiply(earlierRoot);
        foreach (var points in chains)
        {
            var draws = Matrix<double>.Build.DenseOfRowArrays(points);
            var mean = draws.ColumnSums() / points.Count;
            var centred = draws.MapIndexed((_, j, value) => value - mean[j]);
            sumOfSquares += centred.TransposeThisAndMultiply(centred);
        }
        var covariance = sumOfSquares / (chains.Sum(points => points.Count) + WeightOfEarlierEstimate);

        var eigen = covariance.Evd(Symmetricity.Symmetric);
        var deviations = eigen.D.PointwiseAbs().PointwiseSqrt();
        return new Whitening((eigen.EigenVectors * deviations).ToRowArrays());
    }

    private static double[][] Transpose(double[][] square) =>
        Matrix<double>.Build.DenseOfRowArrays(square).ToColumnArrays();
}
