using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>All that an analysis found.</summary>
internal sealed record Findings(
    FrozenModel Subject,
    Conservation Conservation,
    double[]? DiseaseFree,
    Reproduction? R0,
    string? WhyNoR0,
    List<string> Cautions,
    double? HerdImmunity,
    List<SteadyState> Equilibria,
    FinalSize? FinalSize,
    Lyapunov? Lyapunov
);

/// <summary>Calls the parts of an analysis in order.</summary>
internal static class Analyser
{
    public static Findings Run(ModelCache shapes, ModelOptions options, string? lyapunov)
    {
        var subject = new FrozenModel(shapes, options);
        if (subject.VariesInTime)
            subject.Note(
                $"Rates that vary with time are frozen at {subject.Start.Run.Settings.DescribeTime(subject.Run.Time)}; only the final size follows them."
            );
        if (subject.Declared.Events.Count > 0)
            subject.Note("Events are left out, except from the final size.");
        var conservation = new Conservation(subject);
        var diseaseFree = new DiseaseFreeState(subject, conservation.IsCounter);
        var finder = new EquilibriumFinder(subject, conservation, diseaseFree);

        string? obstacle = Reproduction.Obstacle(subject);
        double[]? principal = subject.Model.Infected.Count == 0 ? null : diseaseFree.Find(subject.Run, subject.Setup);
        if (principal is null)
            obstacle ??=
                "Without infection the model does not settle, or a group empties and a rate divides by 0, so there is no state for R0. Give the state at which to take R0 with a line such as: disease_free S = 1000";
        var formulas = principal is null ? null : finder.DiseaseFreeFormulas(principal);
        if (obstacle is not null)
            subject.Note(obstacle);
        var r0 =
            obstacle is null && principal is not null
                ? Reproduction.At(subject, diseaseFree, principal, formulas)
                : null;
        if (r0 is null)
            obstacle ??= subject.Notes[^1];
        bool lacksSusceptibles =
            principal is not null
            && diseaseFree.Susceptible.Count > 0
            && diseaseFree.Susceptible.All(i => principal[i] == 0);

        var equilibria = finder.Find(principal, formulas);
        // For a model too large for eigenvalues, R0 above 1 settles the matter.
        if (r0?.Value > 1 && equilibria is [{ Stability: null } first, ..] && first.State == principal)
            equilibria[0] = first with { Stability = Stability.Unstable };
        double? herd =
            r0 is not null && diseaseFree is { Susceptible.Count: 1, HasInfectionsWithoutSource: false }
                ? Math.Max(0, 1 - 1 / r0.Value)
                : null;
        if (r0 is not null && herd is null)
        {
            subject.Note(
                "1 - 1/R0 is not a herd-immunity threshold here, because "
                    + (
                        diseaseFree.Susceptible.Count == 1
                            ? "a flow that infects no susceptible person, such as shedding, counts as a generation of its own."
                            : "there is not exactly one susceptible class."
                    )
            );
        }
        var cautions = r0 is null ? [] : Cautions(subject, r0.Value, lacksSusceptibles, equilibria).ToList();
        cautions.ForEach(subject.Note);
        return new Findings(
            subject,
            conservation,
            principal,
            r0,
            obstacle,
            cautions,
            herd,
            equilibria,
            FinalSize.Of(subject, diseaseFree, principal, r0?.Value),
            lyapunov is null
                ? null
                : Lyapunov.Of(
                    subject,
                    conservation,
                    [subject.Run.Y, .. equilibria.Select(each => each.State)],
                    lyapunov
                )
        );
    }

    /// <summary>Why "above 1, an epidemic; below 1, none" could mislead here.</summary>
    private static IEnumerable<string> Cautions(
        FrozenModel subject,
        double r0,
        bool lacksSusceptibles,
        List<SteadyState> equilibria
    )
    {
        if (subject.VariesInTime)
            yield return $"This R0 holds only while the rates stay as they are at {subject.Start.Run.Settings.DescribeTime(subject.Run.Time)}. To follow it in time, run with --columns Rt.";
        if (lacksSusceptibles)
            yield return "Without infection the model settles with nobody susceptible, and R0 is taken there. For the R0 of the population as it starts, add a line such as: disease_free S = 1000";
        if (r0 < 1 && equilibria.Exists(each => each is { IsEndemic: true, Stability: Stability.Stable }))
            yield return "Although R0 is below 1, an endemic equilibrium is stable too (a backward bifurcation), so a large enough outbreak persists.";
    }
}
