using EpiLang.Runtime.Contract;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Integration;

/// <summary>A run's differential equations, under the modes that are in force.</summary>
internal sealed class OdeSystem(RunState run) : IOdeSystem
{
    private readonly BoundRoutine derivatives = run.Bind(run.Model.Dynamics.Derivatives);
    private readonly BoundRoutine timeDerivatives = run.Bind(run.Model.Dynamics.TimeDerivatives);

    // Only an implicit method needs the Jacobian, so it is not derived before one asks.
    private BoundRoutine? jacobianValues;
    private NewtonMatrix? matrix;

    public void Derivatives(double t, double[] y, double[] result) => derivatives.Evaluate(t, y, result);

    public void TimeDerivatives(double t, double[] y, double[] result) => timeDerivatives.Evaluate(t, y, result);

    public void Linearise(double t, double[] y, double scale)
    {
        var jacobian = run.Model.Dynamics.Jacobian.Value;
        matrix ??= new NewtonMatrix(jacobian, run.Model.StateCount);
        jacobianValues ??= run.Bind(jacobian.Values);
        matrix.Set(jacobianValues.Evaluate(t, y), scale);
    }

    public void Solve(double[] vector)
    {
        if (matrix is null)
            throw new InvalidOperationException("Linearise comes first.");
        matrix.Solve(vector);
    }

    /// <summary>The largest magnitude in the vector.</summary>
    public static double MaxNorm(double[] vector)
    {
        double largest = 0;
        foreach (double value in vector)
            largest = Math.Max(largest, Math.Abs(value));
        return largest;
    }
}
