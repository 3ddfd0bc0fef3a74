using System.Numerics;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Algebra;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Diagnostics;
using EpiLang.Runtime.Integration;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>An equilibrium, with what is known of it.</summary>
internal sealed record SteadyState(
    double[] State,
    bool? IsEndemic,
    Expr[]? Formulas,
    Complex[]? Eigenvalues,
    IReadOnlyList<Expr> EigenvalueFormulas
)
{
    public Stability? Stability { get; init; } =
        Eigenvalues is null ? null
        : Eigenvalues.Any(value => value.Real > 0) ? EpiLang.Stability.Unstable
        : Eigenvalues.Any(value => value.Real == 0) ? EpiLang.Stability.Critical
        : EpiLang.Stability.Stable;
}

/// <summary>Lists the equilibria, and gives each its formulas and its stability.</summary>
internal sealed class EquilibriumFinder(FrozenModel subject, Conservation conservation, DiseaseFreeState diseaseFree)
{
    private readonly Linearisation linearisation = new(subject, conservation);

    /// <summary>The disease-free state as formulas, whether or not it is an equilibrium.</summary>
    public Expr[]? DiseaseFreeFormulas(double[] state) =>
        subject.Attempt("the disease-free state", (field, system) =>
            diseaseFree.IsDeclared
                ? Confirmed(Declared(system), state)
                : Solve(field, system, state, i => subject.IsInfected[i], Returned(system), leavesFree: true)
        );

    public List<SteadyState> Find(double[]? principal, Expr[]? principalFormulas)
    {
        var found = new List<SteadyState>();
        if (principal is not null && diseaseFree.IsSteady(subject.Run, principal))
            found.Add(WithFormulas(Describe(principal), principalFormulas));
        else if (principal is not null && diseaseFree.IsDeclared)
            subject.Note("The state that 'disease_free' gives is not an equilibrium; R0 is taken there all the same.");
        if (subject.Size == 0)
            return found;
        if (Array.TrueForAll(conservation.IsCounter, isCounter => isCounter))
        {
            subject.Note("No rate depends on the state, so there are no equilibria to seek.");
            return found;
        }
        if (subject.Written is not { } system || subject.Size > EquilibriumSearch.MostStates)
        {
            subject.Note(
                $"With more than {EquilibriumSearch.MostStates} states, no other equilibria are sought; with more than {FrozenModel.MostStatesWrittenOut}, no eigenvalues."
            );
            return found;
        }

        bool onDeclaredLevel = diseaseFree.IsDeclared && principal is not null;
        foreach (
            double[] state in new EquilibriumSearch(
                subject,
                system,
                conservation,
                onDeclaredLevel && principal is not null ? principal : subject.Run.Y
            ).Find()
        )
        {
            if (
                found.Exists(known =>
                    subject.All.All(i =>
                        conservation.IsCounter[i] || FrozenModel.Agree(known.State[i], state[i], OdeSystem.Norm(state))
                    )
                )
            )
                continue;
            var plain = Describe(state);
            bool isInContinuum =
                plain.Eigenvalues?.Any(value => value == 0) == true
                && found.Exists(known =>
                    known.IsEndemic == plain.IsEndemic && known.Eigenvalues?.Any(value => value == 0) == true
                );
            if (isInContinuum)
                subject.Note(
                    $"The {(plain.IsEndemic == false ? "disease-free " : "")}equilibria form a continuum, along which an eigenvalue is 0; one of them is listed."
                );
            else
                found.Add(
                    WithFormulas(
                        plain,
                        subject.Attempt("an equilibrium", (field, _) =>
                            Solve(
                                field,
                                system,
                                state,
                                i => state[i] == 0,
                                onDeclaredLevel ? Declared(system) : subject.StartFormulas(system),
                                leavesFree: false
                            )
                        )
                    )
                );
        }
        subject.Note("Equilibria are sought numerically from many starts, and such a search may miss some.");
        if (Array.IndexOf(conservation.IsCounter, true) >= 0)
            subject.Note(
                $"Left out of the equilibria, because they only keep count and no rate reads them: {Wording.List(subject.All.Where(i => conservation.IsCounter[i]).Select(i => subject.Names[i]))}."
            );
        return
        [
            .. found
                .OrderBy(each => each.IsEndemic == true)
                .ThenBy(each =>
                    each.IsEndemic == true ? subject.All.Sum(i => subject.IsInfected[i] ? each.State[i] : 0) : 0
                ),
        ];
    }

    private SteadyState Describe(double[] state)
    {
        string? singularity = subject.Singularity(state);
        if (singularity is not null)
            subject.Note(singularity);
        var eigenvalues = singularity is null ? linearisation.Eigenvalues(state) : null;
        return new(
            state,
            subject.Model.Infected.Count == 0 ? null : subject.All.Any(i => subject.IsInfected[i] && state[i] != 0),
            null,
            eigenvalues,
            []
        );
    }

    private SteadyState WithFormulas(SteadyState plain, Expr[]? formulas)
    {
        if (formulas is null)
            return plain;
        var values = subject.At(plain.State);
        // A formula is shown only if it gives one of the eigenvalues; a complex pair has no real value to compare.
        bool IsEigenvalue(Expr formula) =>
            values.Evaluate(formula) is var value
            && plain.Eigenvalues?.Any(known =>
                double.IsNaN(value) ? known.Imaginary != 0 : FrozenModel.Agree(known.Real, value, 1)
            ) == true;
        var roots = subject.Attempt("the eigenvalues", (field, system) =>
            linearisation.Formulas(field, system, plain.State, formulas)
        );
        return plain with
        {
            Formulas = formulas,
            EigenvalueFormulas = [.. (roots ?? []).Where(root => root.TreeSize <= 120 && IsEigenvalue(root))],
        };
    }

    private Expr[] Returned(UnrolledSystem system) =>
        diseaseFree.Returned(subject.StartFormulas(system), Expr.Zero, (a, b) => a + b);

    private Expr[] Declared(UnrolledSystem system)
    {
        var (formulas, start, unroller) = (
            Returned(system),
            system.States.Zip(subject.StartFormulas(system)).ToDictionary(),
            new Unroller(keepLets: false, 10_000)
        );
        foreach (var (target, value) in subject.Model.DiseaseFree)
        {
            foreach (var at in FamilyMembers.Of(target.Indices, target.Guard))
                formulas[Array.IndexOf(system.States, FamilyMembers.ElementAt(target.Element, at))] = unroller
                    .Unroll(value.Substitute(at))
                    .Substitute(start);
        }
        return formulas;
    }

    private Expr[]? Solve(
        RationalFunctionField field,
        UnrolledSystem system,
        double[] state,
        Func<int, bool> isEmpty,
        Expr[] level,
        bool leavesFree
    )
    {
        var branches = subject.Branches(state);
        var zeros = subject.All.Where(isEmpty).ToDictionary(i => system.States[i], _ => Expr.Zero);
        int[] unknown = [.. subject.All.Where(i => !isEmpty(i) && !conservation.IsCounter[i])];
        var rates = Array.ConvertAll(system.Derivatives(term => branches(term.Value)), rate => rate.Substitute(zeros));
        var equations = unknown.ToDictionary(i => i, i => rates[i]);
        var totals = new List<Expr>();
        foreach (var total in conservation.Invariants)
        {
            // The total takes the place of one of its equations, which the others imply: the longest.
            if (
                equations
                    .Keys.Where(i => total.Weights[i].Sign != 0)
                    .OrderByDescending(i => Conservation.Expanded(rates[i]).Count)
                    .ToList()
                is [var longest, ..]
            )
                equations.Remove(longest);
            totals.Add(
                Expr.Add(subject.All.Select(i => total.Weights[i] * (system.States[i] - level[i]))).Substitute(zeros)
            );
        }
        var solved = new Elimination(field, subject.At(state)).Solve(
            [.. totals, .. equations.Values],
            [.. unknown.Select(i => system.States[i])],
            k => leavesFree ? level[unknown[k]] : null
        );
        return solved is null
            ? null
            : Confirmed(
                [
                    .. subject.All.Select(i =>
                        Array.IndexOf(unknown, i) is >= 0 and var k ? solved[k] : Rational.From(state[i])
                    ),
                ],
                state
            );
    }

    private Expr[]? Confirmed(Expr[] formulas, double[] state) =>
        subject.All.All(i =>
            formulas[i].TreeSize <= 400
            && FrozenModel.Agree(subject.At(state).Evaluate(formulas[i]), state[i], OdeSystem.Norm(state))
        )
            ? formulas
            : null;
}
