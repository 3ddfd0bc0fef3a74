using EpiLang.Runtime.Contract;
using EpiLang.Runtime.LinearAlgebra;

namespace EpiLang.Runtime.Integration;

/// <summary>A run's differential equations, under the modes now in force.</summary>
internal sealed class OdeSystem(RunState run) : IOdeSystem
{
    private const int PowerIterations = 15;

    private readonly BoundRoutine derivatives = run.Bind(run.Model.Dynamics.Derivatives);
    private readonly BoundRoutine timeDerivatives = run.Bind(run.Model.Dynamics.TimeDerivatives);
    private BoundRoutine? partials;
    private NewtonMatrix? matrix;
    private (double[] F, double[] Point, double[] Direction)? probe;

    public void Derivatives(double t, double[] y, double[] result) => derivatives.Evaluate(t, y, result);

    public void TimeDerivatives(double t, double[] y, double[] result) => timeDerivatives.Evaluate(t, y, result);

    public void Linearise(double t, double[] y, double scale)
    {
        var jacobian = run.Model.Dynamics.Jacobian.Value;
        matrix ??= new NewtonMatrix(jacobian, run.Model.StateCount);
        matrix.Set((partials ??= run.Bind(jacobian.Values)).Evaluate(t, y), scale);
    }

    public void Solve(double[] vector) =>
        (matrix ?? throw new InvalidOperationException("Linearise comes first.")).Solve(vector);

    /// <summary>The size of the Jacobian's largest eigenvalue, by power iteration on differences, which compiles nothing.</summary>
    public double SpectralRadius(double t, double[] y)
    {
        var (f, point, direction) = probe ??= (run.Step.NewVector(), run.Step.NewVector(), run.Step.NewVector());
        int size = run.Model.StateCount;
        Derivatives(t, y, f);
        for (int i = 0; i < size; i++)
            direction[i] = 1 + Math.Sin(1 + i) / 2;
        double distance = 1e-9 * Math.Max(Norm(y), 1e-100),
            radius = 0,
            previous = 0;
        for (int iteration = 0; iteration < PowerIterations && Norm(direction) is > 0 and var length; iteration++)
        {
            for (int i = 0; i < size; i++)
                point[i] = y[i] + direction[i] / length * distance;
            Derivatives(t, point, direction);
            for (int i = 0; i < size; i++)
                direction[i] -= f[i];
            (previous, radius) = (radius, Norm(direction) / distance);
        }
        // A complex pair makes successive ratios swing around the radius.
        return Math.Sqrt(radius * previous);
    }

    public static double Norm(double[] vector)
    {
        double largest = 0;
        foreach (double value in vector)
            largest = Math.Max(largest, Math.Abs(value));
        return largest;
    }
}
