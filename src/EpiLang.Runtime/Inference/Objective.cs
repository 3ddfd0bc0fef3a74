namespace EpiLang.Runtime.Inference;

/// <summary>The log posterior as a function of a point, with its gradient. Each thread needs its own.</summary>
internal sealed class Objective(
    FitProblem problem,
    CancellationToken cancellation,
    double maxSteps = PointSolver.DefaultMaxSteps
)
{
    /// <summary>The step of a finite difference. It trades truncation error against the solver's noise.</summary>
    private const double DifferenceStep = 1e-5;

    private readonly PointSolver solver = new(problem, maxSteps);
    private readonly LikelihoodSum likelihood = new(problem);

    /// <summary>
    /// Whether to include the Jacobian of the change to coordinates. With it this is the density of the coordinates,
    /// which a sampler needs. Without it this is the density of the values, whose mode is the best fit.
    /// </summary>
    public bool IncludesJacobian { get; init; }

    /// <summary>The solver's steps in the latest evaluation without a gradient.</summary>
    public double StepsTaken => solver.StepsTaken;

    /// <summary>The log-likelihood in the latest evaluation without a gradient.</summary>
    public double LogLikelihood => likelihood.LogLikelihood;

    /// <summary>The error that ended the latest run, if one did.</summary>
    public EpiLangException? Failure { get; private set; }

    /// <summary>The log posterior. It is minus infinity where the run fails or the data are impossible.</summary>
    public double Evaluate(double[] point)
    {
        cancellation.ThrowIfCancellationRequested();
        return LogPosterior(point);
    }

    /// <summary>Also fills in the gradient. A point whose gradient is not finite counts as impossible.</summary>
    public double Evaluate(double[] point, double[] gradient)
    {
        double logPosterior = Evaluate(point);
        if (!double.IsFinite(logPosterior))
            return logPosterior;

        for (int k = 0; k < gradient.Length; k++)
        {
            gradient[k] = problem.HasSensitivities
                ? SlopeFromSensitivities(point, k)
                : SlopeFromDifferences(point, k, logPosterior);
        }
        return Array.TrueForAll(gradient, double.IsFinite) ? logPosterior : double.NegativeInfinity;
    }

    private double LogPosterior(double[] point)
    {
        if (!TrySolve(point))
            return double.NegativeInfinity;

        double total = likelihood.LogLikelihood;
        for (int k = 0; k < point.Length; k++)
        {
            var parameter = problem.Parameters[k];
            double logJacobian = IncludesJacobian ? Math.Log(parameter.Jacobian(point[k])) : 0;
            total += LogPriorAt(parameter, point[k]).Value + logJacobian;
        }
        return double.IsFinite(total) ? total : double.NegativeInfinity;
    }

    private bool TrySolve(double[] point)
    {
        likelihood.Reset();
        Failure = null;
        try
        {
            solver.Solve(point, likelihood);
            return true;
        }
        catch (EpiLangException failure)
        {
            Failure = failure;
            return false;
        }
    }

    /// <summary>The derivative by coordinate k, from the run that has just been made at this point.</summary>
    private double SlopeFromSensitivities(double[] point, int k)
    {
        var parameter = problem.Parameters[k];
        double slopeByValue = likelihood.Gradient[k] + LogPriorAt(parameter, point[k]).Slope;
        double logJacobianSlope = IncludesJacobian ? parameter.LogJacobianSlope(point[k]) : 0;
        return slopeByValue * parameter.Jacobian(point[k]) + logJacobianSlope;
    }

    /// <summary>A central difference, or a one-sided one where the other side is impossible.</summary>
    private double SlopeFromDifferences(double[] point, int k, double atPoint)
    {
        double[] moved = [.. point];
        moved[k] = point[k] + DifferenceStep;
        double above = LogPosterior(moved);
        moved[k] = point[k] - DifferenceStep;
        double below = LogPosterior(moved);

        if (double.IsFinite(above - below))
            return (above - below) / (2 * DifferenceStep);
        if (double.IsFinite(above))
            return (above - atPoint) / DifferenceStep;
        return (atPoint - below) / DifferenceStep;
    }

    private static LogPrior LogPriorAt(FreeParameter parameter, double coordinate) =>
        parameter.Prior is { } prior ? prior.LogDensityAt(parameter.ValueAt(coordinate)) : LogPrior.Flat;
}
