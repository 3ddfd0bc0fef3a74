using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Runtime.Inference;

/// <summary>The log posterior over the free coordinates, with its gradient. One thread uses one of these.</summary>
internal sealed class Objective : IRowTarget
{
    private const double DifferenceStep = 1e-5;

    private readonly FitProblem problem;
    private readonly Simulation simulation;
    private readonly RunSetup setup;
    private readonly CancellationToken cancellation;
    private readonly int firstUnknown;
    private readonly int[] next;
    private readonly double[] slopes;

    public Objective(FitProblem problem, CancellationToken cancellation)
    {
        (this.problem, this.cancellation) = (problem, cancellation);
        simulation = new Simulation(problem.Model, problem.Settings);
        (setup, firstUnknown) = (
            problem.Setup.With(problem.Parameters.Select(unknown => new Override(unknown.Positions, 0))),
            problem.Setup.Overrides.Count
        );
        (next, slopes) = (new int[problem.Observed.Count], new double[problem.Size]);
    }

    /// <summary>Whether the density is of the coordinates, as sampling needs, or of the values, whose mode is wanted.</summary>
    public bool OfCoordinates { get; init; }

    /// <summary>Values so extreme that a solve needs more steps than this would stall the search, and count as impossible.</summary>
    public double MostSteps { get; init; } = 2e6;

    public double StepsTaken => simulation.State.Step[StepSlot.StepsTaken];

    /// <summary>Of the last evaluation without a gradient.</summary>
    public double LogLikelihood { get; private set; }

    /// <summary>Why the last evaluation was minus infinity.</summary>
    public EpiLangException? Failure { get; private set; }

    public double Evaluate(double[] point, double[]? gradient = null)
    {
        cancellation.ThrowIfCancellationRequested();
        double value = LogPosterior(point);
        if (gradient is null || !double.IsFinite(value))
            return value;
        for (int k = 0; k < gradient.Length; k++)
            gradient[k] = problem.HasTangents ? slopes[k] : Difference(point, k, value);
        return Array.TrueForAll(gradient, double.IsFinite) ? value : double.NegativeInfinity;
    }

    /// <summary>Runs the model at these values into another target.</summary>
    public void Solve(double[] point, IRowTarget target)
    {
        for (int k = 0; k < point.Length; k++)
            setup.Overrides[firstUnknown + k] = new(
                problem.Parameters[k].Positions,
                problem.Parameters[k].ValueAt(point[k])
            );
        simulation.Start(setup, target);
        while (!simulation.IsFinished)
        {
            if (StepsTaken > MostSteps)
                throw RunErrors.TooManySteps(problem.Settings.DescribeTime(simulation.State.Time), stiff: false);
            simulation.Stepper.Advance();
            simulation.HandleStep();
        }
    }

    public void Add(double t, ReadOnlySpan<double> values)
    {
        for (int s = 0; s < next.Length; s++)
        {
            var (name, likelihood, column, stride, data) = problem.Observed[s];
            if (next[s] == data.Count || data[next[s]].Time != t)
                continue;
            var (datum, first, second) = (data[next[s]++], values[column], values[column + stride]);
            var density = likelihood.Density(datum.Value, first, second);
            if (!double.IsFinite(density.Value))
            {
                throw InputErrors.ImpossibleDatum(
                    problem.PlaceOf(datum),
                    $"'{name}' is {Wording.Number(datum.Value)} at {problem.Settings.DescribeTime(t)}, which "
                        + $"{likelihood.Name}({Wording.Number(first)}{(likelihood.Arguments.Length > 1 ? $", {Wording.Number(second)}" : "")}) cannot give"
                );
            }
            LogLikelihood += density.Value;
            for (int k = 0; problem.HasTangents && k < slopes.Length; k++)
                slopes[k] +=
                    density.ByFirst * values[column + (2 * k + 2) * stride]
                    + density.BySecond * values[column + (2 * k + 3) * stride];
        }
    }

    private double LogPosterior(double[] point)
    {
        Array.Clear(next);
        Array.Clear(slopes);
        (LogLikelihood, Failure) = (0, null);
        try
        {
            Solve(point, this);
        }
        catch (EpiLangException failure)
        {
            Failure = failure;
            return double.NegativeInfinity;
        }
        double total = LogLikelihood;
        for (int k = 0; k < point.Length; k++)
        {
            var unknown = problem.Parameters[k];
            var (density, slope) = unknown.Prior is { } prior
                ? prior.Family.Density(unknown.ValueAt(point[k]), prior.First, prior.Second)
                : (0, 0);
            var stretch = unknown.Stretch(point[k]);
            total += density + (OfCoordinates ? Math.Log(stretch.Slope) : 0);
            slopes[k] = (slopes[k] + slope) * stretch.Slope + (OfCoordinates ? stretch.LogSlopeSlope : 0);
        }
        return double.IsFinite(total) ? total : double.NegativeInfinity;
    }

    private double Difference(double[] point, int k, double here)
    {
        double[] moved = [.. point];
        moved[k] = point[k] + DifferenceStep;
        double above = LogPosterior(moved);
        moved[k] = point[k] - DifferenceStep;
        double below = LogPosterior(moved);
        return double.IsFinite(above - below)
            ? (above - below) / (2 * DifferenceStep)
            : (double.IsFinite(above) ? above - here : here - below) / DifferenceStep;
    }
}
