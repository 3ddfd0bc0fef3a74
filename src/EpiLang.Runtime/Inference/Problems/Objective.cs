namespace EpiLang.Runtime.Inference.Problems;

/// <summary>The log posterior as a function of a point, with its gradient. Each thread needs its own.</summary>
internal sealed class Objective(
    FitProblem problem,
    CancellationToken cancellation,
    double maxSteps = PointSolver.DefaultMaxSteps
)
{
    /// <summary>The step of a finite difference. It trades truncation error against the solver's noise.</summary>
    private const double DifferenceStep = 1e-5;

    /// <summary>Differences that stand in for a rough run's sensitivities are solved to this tolerance.</summary>
    private const double RoughDifferencesRtol = 1e-8;

    /// <summary>Those tighter runs may take this many times the steps.</summary>
    private const double DifferencesStepFactor = 3;

    private readonly PointSolver solver = new(problem, maxSteps);
    private readonly LikelihoodSum likelihood = new(problem);
    private Objective? byDifferences;

    public FitProblem Problem => problem;

    /// <summary>
    /// Whether to include the Jacobian of the change to coordinates. With it this is the density of the coordinates,
    /// which a sampler needs. Without it this is the density of the values, whose mode is the best fit.
    /// </summary>
    public bool IncludesJacobian { get; init; }

    /// <summary>Once this is spent every point is impossible, which ends a search where it stands.</summary>
    public StepAllowance? Allowance { get; set; }

    /// <summary>The solver's steps in the latest evaluation without a gradient.</summary>
    public double StepsTaken => solver.StepsTaken;

    /// <summary>The log-likelihood in the latest evaluation without a gradient.</summary>
    public double LogLikelihood => likelihood.LogLikelihood;

    /// <summary>Why the latest run's sensitivities are wrong, if they are, as a clause to follow "because".</summary>
    public string? Obstacle => solver.Obstacle;

    /// <summary>The error that ended the latest run, if one did.</summary>
    public EpiLangException? Failure { get; private set; }

    /// <summary>How many of the points so far were impossible.</summary>
    public long ImpossibleCount { get; private set; }

    /// <summary>The log posterior. It is minus infinity where the run fails or the data are impossible.</summary>
    public double Evaluate(double[] point)
    {
        cancellation.ThrowIfCancellationRequested();
        double logPosterior = LogPosterior(point);
        if (!double.IsFinite(logPosterior))
            ImpossibleCount++;
        return logPosterior;
    }

    /// <summary>Also fills in the gradient. A point whose gradient is not finite counts as impossible.</summary>
    public double Evaluate(double[] point, double[] gradient)
    {
        double logPosterior = Evaluate(point);
        if (!double.IsFinite(logPosterior))
            return logPosterior;

        if (Obstacle is not null)
        {
            byDifferences ??= CreateForDifferences();
            return double.IsFinite(byDifferences.Evaluate(point, gradient)) ? logPosterior : double.NegativeInfinity;
        }

        for (int k = 0; k < gradient.Length; k++)
        {
            gradient[k] = problem.HasSensitivities
                ? SlopeFromSensitivities(point, k)
                : SlopeFromDifferences(point, k, logPosterior);
        }
        return Array.TrueForAll(gradient, double.IsFinite) ? logPosterior : double.NegativeInfinity;
    }

    /// <summary>Also adds the expected information to a matrix of zeros. This needs sensitivities.</summary>
    public double Evaluate(double[] point, double[] gradient, double[][] information)
    {
        likelihood.Information = information;
        double logPosterior = Evaluate(point, gradient);
        likelihood.Information = null;

        for (int i = 0; i < point.Length; i++)
        {
            var parameter = problem.Parameters[i];
            for (int j = 0; j < point.Length; j++)
                information[i][j] *= parameter.Jacobian(point[i]) * problem.Parameters[j].Jacobian(point[j]);
            information[i][i] += PriorCurvature(parameter, point[i]);
        }
        return logPosterior;
    }

    private Objective CreateForDifferences()
    {
        var plain = problem.WithoutSensitivities();
        if (problem.Settings.Rtol > RoughDifferencesRtol)
            plain = plain.WithRtol(RoughDifferencesRtol);
        return new(plain, cancellation, DifferencesStepFactor * maxSteps) { IncludesJacobian = IncludesJacobian };
    }

    private static double PriorCurvature(FreeParameter parameter, double u)
    {
        double fall = parameter.LogPriorAt(u - DifferenceStep).Slope - parameter.LogPriorAt(u + DifferenceStep).Slope;
        return double.MaxNumber(0, fall / (2 * DifferenceStep) * parameter.Jacobian(u));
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
            total += parameter.LogPriorAt(point[k]).Value + logJacobian;
        }
        return double.IsFinite(total) ? total : double.NegativeInfinity;
    }

    private bool TrySolve(double[] point)
    {
        likelihood.Reset();
        Failure = null;
        if (Allowance is { IsSpent: true })
            return false;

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
        finally
        {
            Allowance?.Charge(StepsTaken);
        }
    }

    /// <summary>The derivative by coordinate k, from the run that has just been made at this point.</summary>
    private double SlopeFromSensitivities(double[] point, int k)
    {
        var parameter = problem.Parameters[k];
        double slopeByValue = likelihood.Gradient[k] + parameter.LogPriorAt(point[k]).Slope;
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
}
