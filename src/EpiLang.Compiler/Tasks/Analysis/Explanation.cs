using System.Numerics;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Showing;
using EpiLang.Runtime.Diagnostics;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>An analysis for a student to read from top to bottom.</summary>
internal sealed class Explanation(Findings found)
{
    private const int MostListed = 16;

    private static readonly Formula R0 = notation => notation.Name("R0", []);

    private FrozenModel Subject => found.Subject;

    public List<DocumentPart> All() =>
        [.. Reproduction(), .. Totals(), .. Equilibria(), .. FinalSize(), .. Lyapunov(), .. Notes()];

    private static Formula Number(double value) => notation => notation.Print(Rational.Parse(Wording.Number(value)));

    private static Formula Valued(Expr formula, double value) =>
        formula.IsNumber || !double.IsFinite(value)
            ? SystemView.Of(formula)
            : notation => notation.Relation(notation.Print(formula), "=", Number(value)(notation));

    private static string Text(Complex value) =>
        value.Imaginary == 0
            ? Wording.Number(value.Real)
            : $"{Wording.Number(value.Real)} +/- {Wording.Number(value.Imaginary)}i";

    private static Formula RateOf(Expr total) => notation => notation.Derivative(total);

    private IEnumerable<DocumentPart> Reproduction()
    {
        yield return new Heading("Basic reproduction number");
        if (found.R0 is not { } r0)
        {
            yield return new Paragraph(found.WhyNoR0 ?? "");
            yield break;
        }
        yield return new Equations(R0, r0.Formula is { } formula ? Valued(formula, r0.Value) : Number(r0.Value));
        yield return new Paragraph(
            (
                Math.Abs(r0.Value - 1) < 1e-9 ? "R0 is 1, so the model is at its threshold."
                : r0.Value > 1 ? "R0 is above 1, so a few cases in the disease-free state start an epidemic."
                : "R0 is below 1, so a few cases in the disease-free state die out."
            )
                + (
                    found.HerdImmunity is > 0 and { } herd
                        ? $" The herd-immunity threshold, 1 - 1/R0, is {Wording.Number(100 * herd, 4)}%."
                        : ""
                )
                + " R0 is the spectral radius of F times the inverse of V at the disease-free state, where F holds the rates of new infections and V those of moving on."
        );
        foreach (string caution in found.Cautions)
            yield return new Paragraph(caution);
        foreach (var (name, cells) in r0.Matrices is { } matrices ? new[] { ("F", matrices.F), ("V", matrices.V) } : [])
        {
            string[] labels = r0.Matrices?.Labels ?? [];
            yield return new Matrix(
                name,
                labels,
                [.. cells.Select(row => Array.ConvertAll(row, entry => entry.IsZero ? null : SystemView.Of(entry)))],
                (r, c) => notation => notation.Name(name, [notation.Words(labels[r]), notation.Words(labels[c])])
            );
        }
        var moving = r0.Elasticities.FindAll(each => each.Value != 0);
        if (moving.Count == 0)
            yield break;
        yield return new Paragraph(
            "A parameter's elasticity is the change of R0, in percent, when that parameter grows by 1%."
                + (
                    moving.Count < r0.Elasticities.Count
                        ? $" It is 0 for {Wording.List(r0.Elasticities.Except(moving).Select(each => each.Name))}."
                        : ""
                )
        );
        yield return new Listing(
            ["parameter", "elasticity"],
            moving.ConvertAll(each => new[] { each.Name, (each.Value > 0 ? "+" : "") + Wording.Number(each.Value, 4) })
        );
    }

    private IEnumerable<DocumentPart> Totals()
    {
        var (totals, changing, start) = (
            found.Conservation.Totals,
            found.Conservation.Changing,
            Subject.At(Subject.Run.Y)
        );
        if (totals.Count + changing.Count == 0)
            yield break;
        yield return new Heading("Totals");
        if (totals.Count > 0)
        {
            yield return new Paragraph(
                $"Conserved{(totals.Count > MostListed ? $" (the first {MostListed} of {totals.Count})" : "")}:"
            );
            yield return new Equations([
                .. totals
                    .Take(MostListed)
                    .Select(total => new EquationLine(SystemView.Of(total), Number(start.Evaluate(total)))),
            ]);
        }
        if (changing.Count > 0)
            yield return new Equations([
                .. changing
                    .Take(MostListed)
                    .Select(each => new EquationLine(RateOf(each.Total), SystemView.Of(each.Rate))),
            ]);
    }

    private IEnumerable<DocumentPart> Equilibria()
    {
        if (found.Equilibria.Count == 0)
            return [new Heading("Equilibria"), new Paragraph("None was found.")];
        bool lacksEndemic =
            found.R0 is not null
            && found.Equilibria.TrueForAll(each => each.IsEndemic == false)
            && Subject.Size <= EquilibriumSearch.MostStates;
        return
        [
            .. found.Equilibria.SelectMany(Equilibrium),
            .. lacksEndemic ? [new Paragraph("No endemic equilibrium was found.")] : Array.Empty<DocumentPart>(),
        ];
    }

    private IEnumerable<DocumentPart> Equilibrium(SteadyState steady)
    {
        string kind = steady.IsEndemic switch
        {
            true => "Endemic equilibrium",
            false => "Disease-free equilibrium",
            null => "Equilibrium",
        };
        yield return new Heading(
            steady.Stability is { } verdict ? $"{kind}: {verdict.ToString().ToLowerInvariant()}" : kind
        );
        yield return State(steady.State, steady.Formulas, skipCounters: true);
        if (steady.Eigenvalues is { Length: > 0 } values)
        {
            var leading = values
                .Take(steady.Stability == Stability.Stable ? values.Length : 1)
                .FirstOrDefault(value => value.Imaginary > 0);
            yield return new Paragraph(
                $"Eigenvalues{(found.Conservation.Invariants.Count > 0 ? ", without the conserved directions" : "")}: {Wording.List(values.Where(value => value.Imaginary >= 0).Select(Text), maxItems: MostListed)}. "
                    + steady.Stability switch
                    {
                        Stability.Stable => "Every real part is negative.",
                        Stability.Unstable => "A real part is positive.",
                        _ => "The largest real part is 0, so linearisation gives no verdict.",
                    }
                    + (
                        leading.Imaginary > 0
                            ? $" Nearby solutions spiral with the period {Wording.Number(Math.Tau / leading.Imaginary, 4)}"
                                + (
                                    leading.Real == 0
                                        ? "."
                                        : $", and {(leading.Real < 0 ? "shrink" : "grow")} by a factor of e in the time {Wording.Number(1 / Math.Abs(leading.Real), 4)}."
                                )
                            : ""
                    )
            );
        }
        var at = Subject.At(steady.State);
        var roots = steady.EigenvalueFormulas.Where(root => !root.IsNumber).Take(MostListed).ToList();
        if (roots.Count > 0)
            yield return new Equations([
                .. roots.Select(
                    (root, k) =>
                        new EquationLine(
                            notation => notation.Name($"lambda{k + 1}", []),
                            Valued(root, at.Evaluate(root))
                        )
                ),
            ]);
        if (
            steady.State != found.DiseaseFree
            || found.R0 is not { Formula: not null, Matrices.Thresholds: { Count: > 0 } thresholds }
        )
            yield break;
        yield return new Paragraph(
            $"The infection cannot invade it when {(thresholds.Count > 1 ? "all of these hold" : "this holds")}, and can when {(thresholds.Count > 1 ? "one" : "it")} is reversed:"
        );
        yield return new Equations([
            .. thresholds.Select(each => new EquationLine(SystemView.Of(each.Left), SystemView.Of(each.Right), "<")),
        ]);
    }

    /// <summary>A line for each state, or for a large model the total of each family.</summary>
    private Equations State(double[] state, Expr[]? formulas, bool skipCounters = false) =>
        new(
            Subject.Size > MostListed && Subject.Model.IsStratified
                ?
                [
                    .. Subject.Model.States.Select(family => new EquationLine(
                        notation =>
                            family.Size == 1
                                ? notation.Name(family.Name, [])
                                : notation.Row(notation.Words("total "), notation.Name(family.Name, [])),
                        Number(state.Skip(Subject.States[family]).Take(family.Size).Sum())
                    )),
                ]
                :
                [
                    .. Subject
                        .States.Symbols.SelectMany(family => family.Elements)
                        .Index()
                        .Where(each => !(skipCounters && found.Conservation.IsCounter[each.Index]))
                        .Select(each => new EquationLine(
                            SystemView.Of(each.Item),
                            formulas?[each.Index] is { IsNumber: false } formula
                                ? Valued(formula, state[each.Index])
                                : Number(state[each.Index])
                        )),
                ]
        );

    private IEnumerable<DocumentPart> FinalSize()
    {
        if (found.FinalSize is not { } end)
            yield break;
        yield return new Heading("Final size");
        yield return new Paragraph(
            $"From the starting values at {Subject.Start.Run.Settings.DescribeTime(Subject.Run.Time)}, the epidemic ends at:"
        );
        yield return State(end.State, null);
        if (end.Attack is not { } attack)
            yield break;
        var (r, ratio) = (new Symbol("r", SymbolKind.State).Value, new Symbol("R0", SymbolKind.Parameter).Value);
        yield return new Paragraph(
            "As the first cases become few, the share r of the susceptible who are ever infected solves:"
        );
        yield return new Equations([
            new(SystemView.Of(1 - r), SystemView.Of(Functions.Exp[-ratio * r])),
            new(SystemView.Of(r), Number(attack)),
        ]);
    }

    private IEnumerable<DocumentPart> Lyapunov()
    {
        if (found.Lyapunov is not { } check)
            yield break;
        var v = new Symbol(Subject.Names.Contains("V") ? "Lyapunov" : "V", SymbolKind.State).Value;
        string region =
            $"with no state past {Wording.Number(check.Reach)}{(found.Conservation.Invariants.Count > 0 ? ", at the conserved totals" : "")}";
        yield return new Heading("Lyapunov function");
        yield return new Equations([
            new(SystemView.Of(v), SystemView.Of(check.Function)),
            new(RateOf(v), SystemView.Of(check.Rate)),
        ]);
        yield return new Paragraph(
            check.Witness is null
                ? $"Its rate of change was positive at none of {Wording.Count(Analysis.Lyapunov.Samples)} points tried {region}. That is no proof: check the sign of the formula."
                : $"It is not a Lyapunov function of the whole region {region}: its rate of change is {Wording.Number(check.RateAtWitness)} at"
        );
        if (check.Witness is { } point)
            yield return State(point, null);
    }

    private IEnumerable<DocumentPart> Notes() =>
        Subject
            .Notes.Where(note => note != found.WhyNoR0 && !found.Cautions.Contains(note))
            .Select(DocumentPart (note) => new Paragraph(note))
            .ToList()
            is { Count: > 0 } notes
            ? [new Heading("Notes"), .. notes]
            : [];
}
