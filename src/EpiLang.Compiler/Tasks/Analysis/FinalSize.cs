using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Runtime.Integration;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Where an epidemic ends, under the model as declared, interventions included.</summary>
/// <param name="State">The state once the infection is gone.</param>
/// <param name="Attack">Where the classical relation holds: the r of 1 - r = exp(-R0 r).</param>
internal sealed record FinalSize(double[] State, double? Attack)
{
    public static FinalSize? Of(FrozenModel subject, DiseaseFreeState diseaseFree, double[]? principal, double? r0)
    {
        var run = subject.Run;
        double[] rates = run.Rates.Evaluate(
            run.Time,
            [.. run.Y.Select(value => Math.Abs(value) + 0.01 * OdeSystem.Norm(run.Y))]
        );
        bool refills = run
            .Model.Flows.Changes.Value.Index()
            .Any(flow =>
                rates[flow.Index] != 0
                && flow.Item.Any(change => change.Amount > 0 && diseaseFree.Susceptible.Contains(change.State))
                && !flow.Item.Any(change => change.Amount < 0 && diseaseFree.Susceptible.Contains(change.State))
            );
        if (subject.Model.Infected.Count == 0 || diseaseFree.Susceptible.Count == 0 || refills)
        {
            subject.Note(
                refills
                    ? "There is no final size: flows refill what new infections draw from."
                    : "There is no final size: no flow infects a susceptible compartment."
            );
            return null;
        }
        var model = ModelCompiler.Compile(subject.Declared with { Infected = subject.Model.Infected }, [], Method.Auto);
        if (End(subject, model, run.Y) is not { } end)
        {
            subject.Note("There is no final size: the infection does not die out.");
            return null;
        }
        if (
            r0 is not (> 1 and { } ratio)
            || principal is null
            || diseaseFree.Susceptible.ToList() is not [var susceptible]
            || subject.VariesInTime
            || subject.Declared.Events.Count > 0
        )
            return new(end, null);

        double attack = 1;
        for (int iteration = 0; iteration < 100; iteration++)
            attack -= (1 - attack - Math.Exp(-ratio * attack)) / (ratio * Math.Exp(-ratio * attack) - 1);
        // Whether the relation holds for this model is tried, not assumed: from a first case too small to matter.
        double[] seeded =
        [
            .. principal.Select(
                (value, i) => i < subject.Size && subject.IsInfected[i] ? 1e-10 * principal[susceptible] : value
            ),
        ];
        return new(
            end,
            End(subject, model, seeded) is { } limit
            && Math.Abs(1 - limit[susceptible] / principal[susceptible] - attack) < 1e-6
                ? attack
                : null
        );
    }

    private static double[]? End(FrozenModel subject, Compilation model, double[] start)
    {
        double scale = OdeSystem.Norm(start),
            first = Math.Max(subject.Start.Run.Settings.Span, 1);
        try
        {
            double[] earlier = start;
            for (
                double span = first;
                span
                    <= first
                        * (
                            subject.Declared.Events.Count > 0 || subject.Size > FrozenModel.MostStatesWrittenOut
                                ? 1e2
                                : 1e6
                        );
                span *= 3
            )
            {
                double[] state = subject.Follow(model, subject.Setup, start, span);
                bool IsOver(int i) =>
                    subject.IsInfected[i]
                        ? state[i] <= Math.Min(1e-13 * scale, Math.Max(earlier[i], 1e-200))
                        : Math.Abs(state[i] - earlier[i]) <= 1e-6 * scale;
                if (span > first && subject.All.All(IsOver))
                    return
                    [
                        .. subject.All.Select(i =>
                            subject.IsInfected[i] || Math.Abs(state[i]) < 1e-30 * scale ? 0 : state[i]
                        ),
                    ];
                earlier = state;
            }
        }
        catch (EpiLangException)
        {
            // The run fails before the infection ends.
        }
        return null;
    }
}
