using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Integration;
using EpiLang.Runtime.Reproduction;
using EpiLang.Runtime.Simulations;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>R0, with its formula, its matrices and its elasticities.</summary>
internal sealed class Reproduction
{
    private const double Nudge = 1e-4;

    private readonly FrozenModel subject;
    private readonly DiseaseFreeState diseaseFree;
    private readonly double[] state;

    private Reproduction(
        FrozenModel subject,
        DiseaseFreeState diseaseFree,
        double[] state,
        Expr[]? stateFormulas,
        double value
    )
    {
        (this.subject, this.diseaseFree, this.state, Value) = (subject, diseaseFree, state, value);
        Matrices = stateFormulas is null
            ? null
            : subject.Attempt("R0", (field, system) =>
                new ReproductionFormula(subject, field, system, state, stateFormulas)
            );
        var formula = Matrices is null ? null : subject.Attempt("R0", (_, _) => Matrices.Radius());
        if (formula is { TreeSize: <= 600 } && FrozenModel.Agree(subject.At(state).Evaluate(formula), value, 1))
            (Formula, Value) = (formula, subject.At(state).Evaluate(formula));
        else
            subject.Note("R0 is given as a number: no short formula was found for the spectral radius.");

        var parameters = subject.Model.Parameters.Where(parameter =>
            !subject.Model.ShapeParameters.Contains(parameter.Name)
        );
        Elasticities =
        [
            .. parameters
                .Select(parameter =>
                    (
                        parameter.Name,
                        Value: Value == 0
                            ? 0
                            : Math.Round(
                                Formula is null ? Measured(parameter) : Derived(parameter, Formula),
                                Formula is null ? 7 : 12
                            )
                    )
                )
                .Where(each => double.IsFinite(each.Value))
                .OrderByDescending(each => Math.Abs(each.Value)),
        ];
    }

    public double Value { get; }

    public Expr? Formula { get; }

    public ReproductionFormula? Matrices { get; }

    /// <summary>The relative change of R0 for a relative change of the parameter, with all its strata and all that is computed from it. Largest first.</summary>
    public List<(string Name, double Value)> Elasticities { get; }

    /// <summary>Why the flows allow no R0, if they do not.</summary>
    public static string? Obstacle(FrozenModel subject)
    {
        if (new InfectionStructure(subject.Declared).WhyNoReproductionNumber() is { } obstacle)
            return obstacle;
        var (run, names) = (subject.Run, subject.Run.Model.Flows.Rates.Names);
        double[] uninfected =
        [
            .. run.Y.Select(
                (value, i) =>
                    i < subject.Size && !subject.IsInfected[i] ? Math.Abs(value) + 0.01 * OdeSystem.Norm(run.Y) : 0
            ),
        ];
        double[] rates = run.Rates.Evaluate(run.Time, uninfected);
        foreach (var (flow, changes) in run.Model.Flows.Changes.Value.Index())
        {
            if (!(rates[flow] > 0) || NextGenerationMatrix.Split(changes, subject.IsInfected).New.Length == 0)
                continue;
            string remedy = changes.Where(change => change.Amount < 0).ToList() is [var source, ..]
                ? $"If '{run.Model.States.FamilyAt(source.State).Name}' carries the infection, add it to 'infected'; if this is an importation, set its rate to 0."
                : "Set its rate to 0 to get the R0 of the rest.";
            return $"Flow '{names.NameAt(flow)}' makes new infections with nobody infected, so there is no R0. {remedy}";
        }
        return run.Model.Flows.Changes.Value.Any(changes =>
            NextGenerationMatrix.Split(changes, subject.IsInfected).New.Length > 0
        )
            ? null
            : "No flow raises the total of the infected compartments, so there is no R0.";
    }

    public static Reproduction? At(
        FrozenModel subject,
        DiseaseFreeState diseaseFree,
        double[] state,
        Expr[]? stateFormulas
    )
    {
        var generations = new NextGenerationMatrix(subject.Run);
        string? singularity = subject.Singularity(state);
        if (singularity is null && generations.SpectralRadius(subject.Run.Time, subject.Nudged(state)) is { } value)
            return new(subject, diseaseFree, state, stateFormulas, value < 1e-40 ? 0 : value);
        subject.Note(
            singularity
                ?? generations.Obstacle
                ?? (
                    subject.Run.FindNotFinite(subject.Run.Time, state) is null
                        ? "There is no finite R0: the infectious never leave the infected compartments."
                        : "There is no R0: a rate has no value at the disease-free state. If the population dies out, give the state with a 'disease_free' line."
                )
        );
        return null;
    }

    private double Derived(Symbol parameter, Expr formula)
    {
        var (values, unroller) = (subject.At(subject.Run.Y), new Unroller(keepLets: false, 100_000));
        var definitions = subject.Model.InitialValues.ToDictionary(initial => initial.Symbol, initial => initial.Value);
        Derivative? scaling = null;
        // A parameter that the options replaced no longer follows its definition.
        scaling = new Derivative(Depends.Parameter | Depends.State, e => e.Symbol == parameter ? e
            : definitions.TryGetValue(e.Symbol, out var definition)
            && unroller.Unroll(definition.At(e.Args)) is var body
            && !IsGiven(e)
                ? scaling?.Of(body)
            : Expr.Zero);
        return values.Evaluate(scaling.Of(formula)) / Value;
    }

    private bool IsGiven(Expr element) => subject.Start.IsOverridden(element);

    private double Measured(Symbol parameter)
    {
        double At(double factor)
        {
            var setup = subject.Setup.With(
                Enumerable
                    .Range(0, parameter.Size)
                    .Select(element => new Override(
                        [subject.Compiler.Memory.OverridePosition(parameter, element)],
                        factor
                            * subject.Compiler.Memory.Read(parameter, subject.Run.Y, subject.Run.Values.Data)[element]
                    ))
            );
            var run = subject.Initialised(setup);
            // Where births just balance deaths, the least change leaves no disease-free state nearby; it is then held.
            double[] moved =
                diseaseFree.Find(run, setup) is { } found
                && subject.All.All(i => Math.Abs(found[i] - state[i]) <= 0.05 * OdeSystem.Norm(state))
                    ? found
                    : state;
            return new NextGenerationMatrix(run).SpectralRadius(run.Time, subject.Nudged(moved)) ?? double.NaN;
        }
        try
        {
            subject.Cancellation.ThrowIfCancellationRequested();
            return Math.Log(At(Math.Exp(Nudge)) / At(Math.Exp(-Nudge))) / (2 * Nudge);
        }
        catch (EpiLangException)
        {
            // The change makes a starting value negative, or the like.
            return double.NaN;
        }
    }
}
