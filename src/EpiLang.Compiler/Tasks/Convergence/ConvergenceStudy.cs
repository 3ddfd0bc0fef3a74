using EpiLang.Compiler.Backend.Methods;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Convergence;

/// <summary>Measures fixed-step methods against a known or a tightly computed solution.</summary>
/// <param name="studies">
/// A study for each method. Without a reference, each quantity is followed by its exact value.
/// </param>
/// <param name="reference">A study of the same columns for an adaptive method.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ConvergenceStudy(IReadOnlyList<Study> studies, Study? reference, CancellationToken cancellation)
{
    public const double ReferenceRtol = 1e-13;

    /// <summary>The reference solution is held in memory, with a row for each step.</summary>
    private const double MaxCells = 1e8;

    // Newton's method is run to rounding, so that only the error of the step is measured.
    private const double NewtonTolerance = 1e-13;
    private const int MaxNewtonIterations = 50;

    // A relative error below these is the reference's own, and says nothing of the order.
    private const double NoiseOfExactSolution = 1e-14;
    private const double NoiseOfReference = 30 * ReferenceRtol;

    public ConvergenceResult Run(IReadOnlyList<double> steps)
    {
        var errorsByMethod = studies.Select(_ => new List<StepError>()).ToList();
        foreach (double dt in steps)
        {
            CheckSize(dt);
            var referenceValues = reference is null ? null : SolveTightly(reference, dt);
            for (int method = 0; method < studies.Count; method++)
                errorsByMethod[method].Add(Measure(studies[method], dt, referenceValues));
        }

        var methods = studies.Zip(errorsByMethod, (study, errors) =>
            new MethodErrors(study.Settings.Method, EstimateOrder(errors), errors)
        );
        return new ConvergenceResult([.. methods], isExact: reference is null);
    }

    private void CheckSize(double dt)
    {
        double rows = studies[0].Settings.Span / dt;
        if (rows * studies[0].RunSchema.Width > MaxCells)
        {
            string problem = $"a step of {Wording.Number(dt)} gives too many values to compare";
            throw InputErrors.BadOption(problem, "choose larger steps, or a shorter run with --to");
        }
    }

    /// <summary>Every column at every multiple of the step, row by row.</summary>
    private List<double> SolveTightly(Study study, double dt)
    {
        var cells = new List<double>();
        var settings = study.Settings with { Every = dt, Rtol = ReferenceRtol, Atol = null };
        Solve(study, settings, new RowTarget((_, row) => cells.AddRange(row)));
        return cells;
    }

    private StepError Measure(Study study, double dt, List<double>? referenceValues)
    {
        var settings = study.Settings with
        {
            Dt = dt,
            Every = dt,
            NewtonTol = NewtonTolerance,
            NewtonMax = MaxNewtonIterations,
        };
        var comparison = new Comparison(referenceValues);
        StepData step;
        try
        {
            step = Solve(study, settings, comparison).Step;
        }
        catch (EpiLangException failure) when (failure.Kind == FailureKind.Numerics)
        {
            return new StepError(dt, error: null, steps: 0, evaluations: 0, failure.Diagnostics[0].Message);
        }

        double noise = comparison.LargestValue * (reference is null ? NoiseOfExactSolution : NoiseOfReference);
        string? note = comparison.LargestError <= noise ? "the error is down to rounding" : null;
        long steps = (long)step[StepSlot.StepsTaken];
        return new StepError(dt, comparison.LargestError, steps, CountEvaluations(settings.Method, step), note);
    }

    /// <summary>
    /// An explicit method evaluates the right-hand side once for each stage. An implicit one keeps count.
    /// </summary>
    private static long CountEvaluations(Method method, StepData step) =>
        MethodCatalogue.Find(method).EvaluationsPerStep is int evaluationsPerStep
            ? (long)step[StepSlot.StepsTaken] * evaluationsPerStep
            : (long)step[StepSlot.Work];

    /// <summary>
    /// The least-squares slope of log error against log step, over the steps whose error can be trusted.
    /// </summary>
    private static double? EstimateOrder(List<StepError> errors)
    {
        var usable = errors.FindAll(step => step.Note is null);
        var logSteps = usable.ConvertAll(step => Math.Log(step.Dt));
        var logErrors = usable.ConvertAll(step => Math.Log(step.Error ?? 0));
        if (logSteps.Distinct().Count() < 2)
            return null;

        double meanLogStep = logSteps.Average();
        double meanLogError = logErrors.Average();
        double covariance = logSteps.Zip(logErrors, (x, y) => (x - meanLogStep) * (y - meanLogError)).Sum();
        double variance = logSteps.Sum(x => (x - meanLogStep) * (x - meanLogStep));
        return covariance / variance;
    }

    private RunState Solve(Study study, RunSettings settings, IRowTarget rows)
    {
        var simulation = new Simulation(study.FirstVariant.Model, settings);
        simulation.Start(study.SetupOf(run: 0), rows);
        simulation.Finish(progress: null, cancellation);
        return simulation.State;
    }

    /// <summary>Compares each row with the reference's, or without one each column with the next.</summary>
    private sealed class Comparison(List<double>? referenceValues) : IRowTarget
    {
        private int nextReferenceValue;

        public double LargestError { get; private set; }

        public double LargestValue { get; private set; }

        public void Add(double t, ReadOnlySpan<double> values)
        {
            if (referenceValues is null)
            {
                for (int column = 0; column < values.Length; column += 2)
                    Compare(computed: values[column], expected: values[column + 1]);
                return;
            }

            foreach (double value in values)
                Compare(value, referenceValues[nextReferenceValue++]);
        }

        private void Compare(double computed, double expected)
        {
            LargestError = Math.Max(LargestError, Math.Abs(computed - expected));
            LargestValue = Math.Max(LargestValue, Math.Abs(expected));
        }
    }
}
