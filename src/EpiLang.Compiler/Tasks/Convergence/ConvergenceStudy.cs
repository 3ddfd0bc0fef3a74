using EpiLang.Compiler.Backend.Methods;
using EpiLang.Runtime.Contract;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Ensembles;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Recorders;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Convergence;

/// <summary>Measures fixed-step methods against a known or a tightly computed solution.</summary>
/// <param name="subjects">A study for each method. Without a reference, its columns are pairs: a quantity, and its exact value.</param>
/// <param name="reference">A study of the same columns for an adaptive method.</param>
/// <param name="cancellation">Stops the work.</param>
internal sealed class ConvergenceStudy(IReadOnlyList<Study> subjects, Study? reference, CancellationToken cancellation)
{
    public const double ReferenceRtol = 1e-13;

    private const double MostCells = 1e8;

    /// <summary>From a tenth of the span, or 1, down by a factor of ten.</summary>
    public static double[] DefaultSteps(double span)
    {
        double largest = span >= 10 ? 1 : Math.Pow(10, Math.Floor(Math.Log10(span / 10) + 1e-9));
        return [.. new[] { 1.0, 2, 5, 10 }.Select(parts => 1 / Math.Round(parts / largest))];
    }

    public ConvergenceResult Run(IReadOnlyList<double> steps)
    {
        var errors = subjects.Select(_ => new List<StepError>()).ToList();
        foreach (double dt in steps)
        {
            if (subjects[0].Settings.Span / dt * subjects[0].RunSchema.Width > MostCells)
                throw InputErrors.BadOption(
                    $"a step of {Wording.Number(dt)} gives too many values to compare",
                    "choose larger steps, or a shorter run with --to"
                );
            var truth = new List<double>();
            if (reference is not null)
                Solve(
                    reference,
                    reference.Settings with
                    {
                        Every = dt,
                        Rtol = ReferenceRtol,
                        Atol = null,
                    },
                    (_, values) => truth.AddRange(values)
                );
            for (int m = 0; m < subjects.Count; m++)
                errors[m].Add(Measure(subjects[m], dt, truth));
        }
        return new(
            [
                .. subjects.Select(
                    (subject, m) => new MethodErrors(subject.Settings.Method, Slope(errors[m]), errors[m])
                ),
            ],
            reference is null
        );
    }

    private static double? Slope(List<StepError> errors)
    {
        var points = errors
            .Where(step => step.Note is null)
            .Select(step => (X: Math.Log(step.Dt), Y: Math.Log(step.Error ?? 0)))
            .ToList();
        if (points.DistinctBy(point => point.X).Count() < 2)
            return null;
        double x = points.Average(point => point.X),
            y = points.Average(point => point.Y);
        return points.Sum(point => (point.X - x) * (point.Y - y)) / points.Sum(point => (point.X - x) * (point.X - x));
    }

    private StepError Measure(Study subject, double dt, List<double> truth)
    {
        double error = 0,
            size = 0;
        int next = 0;
        try
        {
            var step = Solve(
                subject,
                subject.Settings with
                {
                    Dt = dt,
                    Every = dt,
                    NewtonTol = 1e-13,
                    NewtonMax = 50,
                },
                (_, values) =>
                {
                    for (int c = 0; c < values.Length; c++)
                    {
                        double got = values[c],
                            wanted = reference is null ? values[++c] : truth[next++];
                        (error, size) = (Math.Max(error, Math.Abs(got - wanted)), Math.Max(size, Math.Abs(wanted)));
                    }
                }
            ).Step;
            long taken = (long)step[StepSlot.StepsTaken],
                evaluations = ButcherTableau.Of(subject.Settings.Method) is { } tableau
                    ? taken * tableau.B.Length
                    : (long)step[StepSlot.Work];
            bool isNoise = error <= size * (reference is null ? 1e-14 : 30 * ReferenceRtol);
            return new(dt, error, taken, evaluations, isNoise ? "the error is down to rounding" : null);
        }
        catch (EpiLangException failure) when (failure.Kind == FailureKind.Numerics)
        {
            return new(dt, null, 0, 0, failure.Diagnostics[0].Message);
        }
    }

    private RunState Solve(Study study, RunSettings settings, RowAction take)
    {
        var simulation = new Simulation(study.FirstVariant.Model, settings);
        simulation.Start(study.SetupOf(0), new RowTarget(take));
        simulation.Finish(null, cancellation);
        return simulation.State;
    }
}
