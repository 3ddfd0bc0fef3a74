using EpiLang.Runtime.Contract;

namespace EpiLang.Runtime.Integration;

/// <summary>
/// Estimates the spectral radius of the Jacobian, to tell whether a run has turned stiff. It multiplies by finite
/// differences of the right-hand side, so that the Jacobian need not be compiled.
/// </summary>
internal sealed class PowerIteration(RunState run, IOdeSystem system)
{
    /// <summary>The test for stiffness needs only a rough size, and each iteration costs an evaluation.</summary>
    private const int Iterations = 15;

    /// <summary>The length of a finite difference, relative to the state. It trades truncation for rounding.</summary>
    private const double RelativeDistance = 1e-9;

    /// <summary>Keeps that length above 0 for a state of all zeros.</summary>
    private const double MinStateNorm = 1e-100;

    private readonly double[] derivativesAtY = run.Step.NewVector();
    private readonly double[] movedState = run.Step.NewVector();
    private readonly double[] direction = run.Step.NewVector();

    public double SpectralRadius(double t, double[] y)
    {
        system.Derivatives(t, y, derivativesAtY);
        double distance = RelativeDistance * Math.Max(OdeSystem.MaxNorm(y), MinStateNorm);

        // An irregular start is unlikely to miss the dominant eigenvector in a model with symmetric strata.
        for (int i = 0; i < run.Model.StateCount; i++)
            direction[i] = 1 + Math.Sin(1 + i) / 2;

        double length = OdeSystem.MaxNorm(direction);
        double growth = 0;
        double previousGrowth = 0;
        for (int iteration = 0; iteration < Iterations && length > 0; iteration++)
        {
            MultiplyByJacobian(t, y, length, distance);
            length = OdeSystem.MaxNorm(direction);
            previousGrowth = growth;
            growth = length / distance;
        }

        // A complex pair of eigenvalues makes successive ratios swing around the radius.
        return Math.Sqrt(growth * previousGrowth);
    }

    /// <summary>Replaces the direction by the change in the derivatives over this distance along it.</summary>
    private void MultiplyByJacobian(double t, double[] y, double length, double distance)
    {
        int size = run.Model.StateCount;
        for (int i = 0; i < size; i++)
            movedState[i] = y[i] + direction[i] / length * distance;

        system.Derivatives(t, movedState, direction);
        for (int i = 0; i < size; i++)
            direction[i] -= derivativesAtY[i];
    }
}
