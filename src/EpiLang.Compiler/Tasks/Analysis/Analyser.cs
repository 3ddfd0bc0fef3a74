using EpiLang.Compiler.Tasks.Studies;
using EpiLang.Runtime.Reproduction;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>Takes a model through the steps of an analysis. Their order is also the order of the notes.</summary>
internal sealed class Analyser
{
    // A formula with more nodes than this tells a reader less than its number does.
    private const int MaxR0FormulaSize = 600;

    private const string NoDiseaseFreeState =
        "Without infection the model does not settle, or a group empties and a rate divides by 0, so there is no "
        + "state for R0. Give the state at which to take R0 with a line such as: disease_free S = 1000";

    private readonly FrozenModel model;
    private readonly NoteList notes;
    private readonly Conservation conservation;
    private readonly InfectionSources sources;
    private readonly BudgetedAlgebra algebra;
    private readonly DiseaseFreeSearch diseaseFreeSearch;
    private readonly EquilibriumFormulas equilibriumFormulas;

    private Analyser(FrozenModel model, NoteList notes, Conservation conservation, InfectionSources sources)
    {
        this.model = model;
        this.notes = notes;
        this.conservation = conservation;
        this.sources = sources;
        algebra = new BudgetedAlgebra(model, notes);
        diseaseFreeSearch = new DiseaseFreeSearch(model, sources, conservation.IsCounter);
        equilibriumFormulas = new EquilibriumFormulas(model, conservation, sources, algebra);
    }

    /// <param name="cache">The model, with what it has compiled so far.</param>
    /// <param name="options">The values at which to analyse it.</param>
    /// <param name="lyapunov">The text of a candidate for a Lyapunov function, if one is to be checked.</param>
    public static Findings Run(ModelCache cache, ModelOptions options, string? lyapunov)
    {
        var model = FrozenModel.Create(cache, options);
        var notes = new NoteList();
        NoteWhatIsFrozen(model, notes);

        var conservation = ConservationFinder.Find(model, notes);
        var sources = InfectionSources.Find(model);
        return new Analyser(model, notes, conservation, sources).Analyse(lyapunov);
    }

    private static void NoteWhatIsFrozen(FrozenModel model, NoteList notes)
    {
        if (model.VariesInTime)
        {
            string time = model.DescribeStartTime();
            notes.Add($"Rates that vary with time are frozen at {time}; only the final size follows them.");
        }

        if (model.HasEvents)
            notes.Add("Events are left out, except from the final size.");
    }

    private Findings Analyse(string? lyapunov)
    {
        var finalSizeFinder = FinalSizeFinder.Start(model, sources, notes);
        var diseaseFree = FindDiseaseFreeState();
        var (r0, whyNoR0) = FindR0(diseaseFree);
        if (whyNoR0 is not null)
            notes.Add(whyNoR0);

        var equilibria = FindEquilibria(diseaseFree, r0);
        double? herdImmunity = r0 is null ? null : FindHerdImmunityThreshold(r0.Value);
        var cautions = r0 is null ? [] : FindR0Cautions(r0.Value, diseaseFree, equilibria);
        if (Elasticities.DescribeCorner(r0?.Elasticities ?? []) is { } corner)
            cautions.Add(corner);
        cautions.ForEach(notes.Add);

        var finalSize = finalSizeFinder.Finish(diseaseFree?.State, r0?.Value);
        var check = lyapunov is null ? null : LyapunovCheck.Run(lyapunov, model, conservation, equilibria, algebra);

        return new Findings
        {
            Model = model,
            Conservation = conservation,
            DiseaseFree = diseaseFree,
            R0 = r0,
            WhyNoR0 = whyNoR0,
            R0Cautions = cautions,
            HerdImmunityThreshold = herdImmunity,
            Equilibria = equilibria,
            FinalSize = finalSize,
            Lyapunov = check,
            Notes = notes.All,
        };
    }

    private DiseaseFreeState? FindDiseaseFreeState()
    {
        if (!model.HasInfection || diseaseFreeSearch.Find(model.BaseRun) is not { } state)
            return null;

        var formulas = equilibriumFormulas.OfDiseaseFreeState(state);
        return new DiseaseFreeState(state, formulas, IsEquilibrium: diseaseFreeSearch.IsSteady(model.Run, state));
    }

    private (R0Findings? R0, string? WhyNone) FindR0(DiseaseFreeState? diseaseFree)
    {
        if (R0Obstacles.Find(model) is { } obstacle)
            return (R0: null, obstacle);
        if (diseaseFree is null)
            return (R0: null, NoDiseaseFreeState);

        var matrix = new NextGenerationMatrix(model.Run);
        var result = matrix.BasicReproductionNumber(diseaseFree.State);
        if (result.Value is not { } number)
            return (R0: null, result.WhyNone);

        return (ExplainR0(number, matrix, diseaseFree), WhyNone: null);
    }

    /// <summary>Adds the matrices, the elasticities, and a formula if one is short and gives this number.</summary>
    private R0Findings ExplainR0(double number, NextGenerationMatrix matrix, DiseaseFreeState diseaseFree)
    {
        var matrices = DeriveMatrices(diseaseFree);
        var formula = matrices is null ? null : algebra.Try("R0", (_, _) => matrices.TryDeriveR0());
        double? exactValue = formula is null ? null : ConfirmedValueOf(formula, diseaseFree, number);
        if (exactValue is null)
        {
            formula = null;
            notes.Add("R0 is given as a number: no short formula was found for the spectral radius.");
        }

        double value = exactValue ?? number;
        var differences = new R0Differences(model, diseaseFreeSearch, matrix, diseaseFree.State, number);
        var elasticities = new Elasticities(model, differences, value, formula?.Expression).Compute();
        return new R0Findings(value, formula, matrices, elasticities);
    }

    private NextGenerationFormulas? DeriveMatrices(DiseaseFreeState diseaseFree)
    {
        if (diseaseFree.Formulas is not { } stateFormulas)
            return null;

        return algebra.Try("R0", (field, system) =>
            NextGenerationFormulas.Derive(model, field, system, diseaseFree.State, stateFormulas)
        );
    }

    private double? ConfirmedValueOf(R0Formula formula, DiseaseFreeState diseaseFree, double number)
    {
        if (formula.Expression.TreeSize > MaxR0FormulaSize)
            return null;

        double value = model.EvaluatorAt(diseaseFree.State).Evaluate(formula.Expression);
        return Approximately.Equal(value, number, scale: 1) ? value : null;
    }

    private List<SteadyState> FindEquilibria(DiseaseFreeState? diseaseFree, R0Findings? r0)
    {
        var finder = new EquilibriumFinder(model, conservation, equilibriumFormulas, algebra, notes);
        var equilibria = finder.Find(diseaseFree);

        // In a model too large for eigenvalues, an R0 above 1 still shows that the disease-free state is unstable.
        if (r0?.Value > 1 && equilibria is [{ Stability: null } first, ..] && first.IsAt(diseaseFree))
            equilibria[0] = first with { Stability = Stability.Unstable };

        return equilibria;
    }

    private double? FindHerdImmunityThreshold(double r0)
    {
        bool hasOneSusceptibleClass = sources.Susceptible.Count == 1;
        if (hasOneSusceptibleClass && !sources.HasInfectionsWithoutSource)
            return Math.Max(0, 1 - 1 / r0);

        string reason = hasOneSusceptibleClass
            ? "a flow that infects no susceptible person, such as shedding, counts as a generation of its own"
            : "there is not exactly one susceptible class";
        notes.Add($"1 - 1/R0 is not a herd-immunity threshold here, because {reason}.");
        return null;
    }

    private List<string> FindR0Cautions(double r0, DiseaseFreeState? diseaseFree, List<SteadyState> equilibria)
    {
        var cautions = new List<string>();
        if (model.VariesInTime)
        {
            cautions.Add(
                $"This R0 holds only while the rates stay as they are at {model.DescribeStartTime()}. "
                    + "To follow it in time, run with --columns Rt."
            );
        }

        if (sources.Susceptible.Count > 0 && sources.Susceptible.All(i => diseaseFree?.State[i] == 0))
        {
            cautions.Add(
                "Without infection the model settles with nobody susceptible, and R0 is taken there. "
                    + "For the R0 of the population as it starts, add a line such as: disease_free S = 1000"
            );
        }

        if (r0 < 1 && equilibria.Exists(equilibrium => equilibrium is { IsEndemic: true, Stability: Stability.Stable }))
        {
            cautions.Add(
                "Although R0 is below 1, an endemic equilibrium is stable too (a backward bifurcation), "
                    + "so a large enough outbreak persists."
            );
        }
        return cautions;
    }
}
