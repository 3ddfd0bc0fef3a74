using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Runtime.Inference.Problems;

/// <summary>Runs a problem's model at one point after another. Each thread needs its own.</summary>
internal sealed class PointSolver
{
    public const double DefaultMaxSteps = 2e6;

    /// <summary>Under this tolerance a sensitivity shortens a step only if it would otherwise overflow.</summary>
    private const double UncheckedAtol = 1e100;

    private readonly FitProblem problem;
    private readonly double maxSteps;
    private readonly Simulation simulation;
    private readonly SensitivityJumps? jumps;
    private readonly RunSetup setup;

    /// <param name="problem">The model and its free parameters.</param>
    /// <param name="maxSteps">A run that needs more steps fails, so that extreme values cannot stall a search.</param>
    public PointSolver(FitProblem problem, double maxSteps = DefaultMaxSteps)
    {
        this.problem = problem;
        this.maxSteps = maxSteps;
        simulation = new Simulation(problem.Model, problem.Settings, problem.Rows.Schedule);
        jumps = problem.Jumps is { } moving ? new SensitivityJumps(simulation.State, moving) : null;
        simulation.State.BoundaryWatcher = jumps;

        // The overrides of the free parameters come last, so they win over those of the problem.
        setup = problem.Setup.With(
            problem.Parameters.Select(parameter => new Override(parameter.OverridePositions, parameter.Guess))
        );
    }

    /// <summary>Why the latest run's sensitivities are wrong, if they are, as a clause to follow "because".</summary>
    public string? Obstacle => jumps?.Obstacle;

    /// <summary>The steps of the latest run.</summary>
    public double StepsTaken => simulation.State.Step[StepSlot.StepsTaken];

    /// <summary>Gives the rows of one run to the target. A run that fails throws an EpiLangException.</summary>
    public void Solve(double[] point, IRowTarget target)
    {
        SetFreeParameters(point);
        jumps?.Start();
        simulation.Start(setup, target);
        if (problem.AllowsLongSteps)
            simulation.State.Step[StepSlot.MaxStep] = problem.Settings.Span;
        if (!problem.ChecksSensitivities)
            LiftTolerancesOfSensitivities();

        while (!simulation.IsFinished)
        {
            if (StepsTaken > maxSteps)
                throw RunErrors.TooManySteps(problem.Settings.DescribeTime(simulation.State.Time), stiff: false);
            simulation.Stepper.Advance();
            simulation.HandleStep();
        }
    }

    /// <summary>Makes one run, and hands over the arguments of each datum's distribution, in order of time.</summary>
    public void SolveAtData(double[] point, Action<DatumPosition, double[]> take)
    {
        int row = 0;
        Solve(point, new RowTarget(TakeRow));

        void TakeRow(double t, ReadOnlySpan<double> values)
        {
            foreach (var position in problem.Rows.ByRow[row])
            {
                var series = problem.Observed[position.Series];
                var arguments = new double[series.ArgumentCount];
                series.ReadArguments(values, arguments);
                take(position, arguments);
            }
            row++;
        }
    }

    private void LiftTolerancesOfSensitivities()
    {
        var step = simulation.State.Step;
        foreach (int state in problem.SensitivityStates)
        {
            step.Atol[state] = UncheckedAtol;
            step.RelativeThreshold[state] = double.PositiveInfinity;
        }
    }

    private void SetFreeParameters(double[] point)
    {
        int firstOverride = problem.Setup.Overrides.Count;
        for (int k = 0; k < point.Length; k++)
        {
            var parameter = problem.Parameters[k];
            setup.Overrides[firstOverride + k] = new Override(parameter.OverridePositions, parameter.ValueAt(point[k]));
        }
    }
}
