using EpiLang.Runtime.Stochastic;
using MathNet.Numerics.LinearAlgebra;
using static EpiLang.Runtime.LinearAlgebra.DenseVectors;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>The normal distribution over points that has the curvature of the log posterior at its mode.</summary>
internal sealed class LaplaceApproximation
{
    /// <summary>The step over which gradients are differenced. It trades truncation error against noise.</summary>
    private const double DifferenceStep = 1e-4;

    // A step that is longer than a standard deviation is divided by this, as far as rounding allows.
    private const double StepDivisor = 30;
    private const double MinDifferenceStep = 1e-10;

    /// <summary>Along a direction in which the posterior is flat, this stands in for an infinite spread.</summary>
    private const double MaxStandardDeviation = 3;

    /// <summary>A direction is flat if its curvature is below this, where each coordinate alone has 1.</summary>
    private const double MaxFlatCurvature = 1e-3;

    /// <summary>A coordinate takes part in a flat direction if its unit-vector component is above this.</summary>
    private const double MinFlatComponent = 0.1;

    /// <summary>The observed information, which is minus the Hessian of the log posterior.</summary>
    private readonly Matrix<double> information;

    private LaplaceApproximation(Matrix<double> information, double[][] covarianceRoot, double[][] covariance)
    {
        this.information = information;
        CovarianceRoot = covarianceRoot;
        Covariance = covariance;
    }

    public double[][] Covariance { get; }

    /// <summary>A matrix R for which R times its transpose is the covariance.</summary>
    public double[][] CovarianceRoot { get; }

    public static LaplaceApproximation At(Objective objective, double[] mode)
    {
        var information = ObservedInformation(objective, mode);
        double[][] root = RootOfInverse(information);
        double[][] covariance = Array.ConvertAll(root, row => Multiply(root, row));
        return new LaplaceApproximation(information, root, covariance);
    }

    /// <summary>A random point around this centre, with every standard deviation multiplied by the scale.</summary>
    public double[] Draw(Xoshiro random, double[] centre, double scale = 1)
    {
        var noise = new double[centre.Length];
        for (int k = 0; k < noise.Length; k++)
            noise[k] = scale * random.Normal();
        return Points.Add(centre, Multiply(CovarianceRoot, noise));
    }

    /// <summary>The groups of these coordinates whose members make up for each other at almost no loss.</summary>
    public List<List<int>> ConfoundedGroups(List<int> candidates)
    {
        var coordinates = candidates.FindAll(k => information[k, k] > 0);
        if (coordinates.Count < 2)
            return [];

        var eigen = InformationWithUnitDiagonal(coordinates).Evd(Symmetricity.Symmetric);
        var groups = new List<List<int>>();
        for (int direction = 0; direction < coordinates.Count; direction++)
        {
            bool isFlat = eigen.EigenValues[direction].Real < MaxFlatCurvature;
            var group = MainCoordinates(eigen.EigenVectors.Column(direction), coordinates);
            if (isFlat && group.Count > 1)
                groups.Add(group);
        }
        return groups;
    }

    private static Matrix<double> ObservedInformation(Objective objective, double[] mode)
    {
        var rows = new double[mode.Length][];
        for (int k = 0; k < mode.Length; k++)
        {
            rows[k] = InformationRow(objective, mode, k, DifferenceStep);

            // Between very wide bounds, the first step may span many standard deviations.
            double step = DifferenceStep;
            while (step > MinDifferenceStep && Math.Abs(rows[k][k]) * step * step > 1)
            {
                step /= StepDivisor;
                rows[k] = InformationRow(objective, mode, k, step);
            }
        }

        // The errors of the differences leave the matrix slightly asymmetric.
        var differences = Matrix<double>.Build.DenseOfRowArrays(rows);
        return (differences + differences.Transpose()) / 2;
    }

    private static double[] InformationRow(Objective objective, double[] mode, int k, double step)
    {
        double[] below = GradientOrZero(objective, Points.Move(mode, k, -step));
        double[] above = GradientOrZero(objective, Points.Move(mode, k, step));
        return Points.Divide(Points.Subtract(below, above), 2 * step);
    }

    private static double[] GradientOrZero(Objective objective, double[] point)
    {
        var gradient = new double[point.Length];
        bool isPossible = double.IsFinite(objective.Evaluate(point, gradient));
        return isPossible ? gradient : new double[point.Length];
    }

    /// <summary>The eigenvectors, each scaled by the standard deviation along it.</summary>
    private static double[][] RootOfInverse(Matrix<double> information)
    {
        var eigen = information.Evd(Symmetricity.Symmetric);
        var deviations = new double[information.RowCount];
        for (int k = 0; k < deviations.Length; k++)
        {
            double curvature = Math.Abs(eigen.EigenValues[k].Real);
            deviations[k] = 1 / Math.Max(Math.Sqrt(curvature), 1 / MaxStandardDeviation);
        }
        return (eigen.EigenVectors * Matrix<double>.Build.DenseOfDiagonalArray(deviations)).ToRowArrays();
    }

    private Matrix<double> InformationWithUnitDiagonal(List<int> coordinates)
    {
        double Scaled(int a, int b) => information[a, b] / Math.Sqrt(information[a, a] * information[b, b]);

        int size = coordinates.Count;
        return Matrix<double>.Build.Dense(size, size, (i, j) => Scaled(coordinates[i], coordinates[j]));
    }

    private static List<int> MainCoordinates(Vector<double> direction, List<int> coordinates)
    {
        var main = new List<int>();
        for (int i = 0; i < coordinates.Count; i++)
        {
            if (Math.Abs(direction[i]) > MinFlatComponent)
                main.Add(coordinates[i]);
        }
        return main;
    }
}
