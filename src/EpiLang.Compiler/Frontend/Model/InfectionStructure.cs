using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>What the flows alone say about a model's infection. It reasons about whole families, not strata.</summary>
internal sealed class InfectionStructure
{
    /// <summary>The effective reproduction number, which the runtime supplies.</summary>
    public static readonly Symbol Rt = new("Rt", SymbolKind.EvaluationInput)
    {
        Description = "effective reproduction number",
    };

    private readonly CheckedModel model;
    private readonly Rewriter zeroingInfected;

    public InfectionStructure(CheckedModel model)
    {
        this.model = model;
        zeroingInfected = ZeroingSelected(model.Infected);
    }

    /// <summary>The expression with every infected compartment set to 0.</summary>
    public Expr WithoutInfection(Expr expression) => zeroingInfected.Rewrite(expression);

    public bool VanishesWithoutInfection(Expr expression) =>
        expression.DependsOn(Depends.State) && WithoutInfection(expression).IsZero;

    /// <summary>Says what the model lacks for a next-generation matrix. Returns null if it lacks nothing.</summary>
    public string? WhyNoReproductionNumber()
    {
        if (model.Infected.Count == 0)
            return AdviceOnMissingInfectedLine();

        if (model.Equations.FirstOrDefault(each => IsInfected(each.State)) is not { } equation)
            return null;

        return $"'{equation.State.Name}' follows an equation, which does not say which of its terms are "
            + "new infections. Write it as flows.";
    }

    /// <summary>Finds a flow that raises the infected total and is not known to stop without infection.</summary>
    public Flow? FindSpontaneousInfection() =>
        model.Flows.FirstOrDefault(flow => !WithoutInfection(flow.Value).IsZero && NetInfectedChange(flow) > 0);

    /// <summary>
    /// Guesses the infected compartments: those on a path from the target of an infection to a compartment that
    /// causes infections. In an SEIR model these are E and I.
    /// </summary>
    public List<Symbol> SuggestInfected()
    {
        var infections = model.Flows.Where(LooksLikeInfection).ToList();
        var graph = BuildProgressionGraph(infections);

        var afterInfection = graph.ReachableFrom(infections.SelectMany(flow => flow.IncreasedFamilies));
        var beforeInfectiousness = graph.LeadingTo(infections.SelectMany(InfectorsOf));
        return [.. model.States.Where(state => afterInfection.Contains(state) && beforeInfectiousness.Contains(state))];
    }

    private string AdviceOnMissingInfectedLine()
    {
        var suggested = SuggestInfected();
        if (suggested.Count == 0)
            return "The model has no 'infected' line, and no flow that looks like an infection.";

        string names = string.Join(", ", suggested.Select(symbol => TextNotation.Quote(symbol.Name)));
        return $"The model does not say which compartments carry the infection. Add the line: infected {names}";
    }

    private bool IsInfected(Symbol family) => model.Infected.Any(selection => selection.Symbol == family);

    private double NetInfectedChange(Flow flow) =>
        flow.Changes.Where(change => IsInfected(change.Element.Symbol)).Sum(change => change.Count.ToDouble());

    /// <summary>An infection takes from one compartment at a rate that is 0 unless others are occupied.</summary>
    private static bool LooksLikeInfection(Flow flow)
    {
        var infectors = InfectorsOf(flow);
        if (infectors.Count == 0 || !flow.DecreasedFamilies.Any())
            return false;

        return Zeroing(element => infectors.Contains(element.Symbol)).Rewrite(flow.Value).IsZero;
    }

    /// <summary>The families that drive a flow without being drained by it.</summary>
    private static HashSet<Symbol> InfectorsOf(Flow flow)
    {
        var infectors = StatesDriving(flow.Value);
        infectors.ExceptWith(flow.DecreasedFamilies);
        return infectors;
    }

    /// <summary>
    /// The states that a rate reads outside conditions and denominators: S and I in beta * S * I / N.
    /// </summary>
    private static HashSet<Symbol> StatesDriving(Expr rate)
    {
        var states = new HashSet<Symbol>();
        var visited = new HashSet<Expr>();
        Visit(rate);
        return states;

        void Visit(Expr part)
        {
            bool isDenominator = part.Exponent.Coefficient.Sign < 0;
            if (!part.DependsOn(Depends.State) || part.IsCondition || isDenominator || !visited.Add(part))
                return;

            if (part.IsStateRef)
                states.Add(part.Symbol);

            var children = part.Let is { } let ? [let.Body] : part.Args;
            foreach (var child in children)
                Visit(child);
        }
    }

    /// <summary>Links the families by the flows other than infections, leaving the susceptible ones out.</summary>
    private ProgressionGraph BuildProgressionGraph(List<Flow> infections)
    {
        var susceptible = infections.SelectMany(flow => flow.DecreasedFamilies).ToHashSet();
        var graph = new ProgressionGraph();
        foreach (var flow in model.Flows.Except(infections))
        {
            // A flow without a source, such as the shedding of a pathogen, comes from the states that drive it.
            var sources = flow.DecreasedFamilies.Any() ? flow.DecreasedFamilies : StatesDriving(flow.Value);
            foreach (var source in sources.Except(susceptible))
            {
                foreach (var target in flow.IncreasedFamilies.Except(susceptible))
                    graph.AddEdge(source, target);
            }
        }
        return graph;
    }

    /// <summary>Zeroes the families that are selected in full, and the elements that are selected singly.</summary>
    private static Rewriter ZeroingSelected(IReadOnlyList<Selection> selections)
    {
        var wholeFamilies = new HashSet<Symbol>();
        foreach (var family in selections.GroupBy(selection => selection.Symbol))
        {
            int selectedCount = family.SelectMany(selection => selection.Positions()).Distinct().Count();
            if (selectedCount == family.Key.Size)
                wholeFamilies.Add(family.Key);
        }

        bool IsSelectedSingly(Expr element) =>
            selections.Any(selection => selection.Element == element && selection.Indices.Length == 0);

        return Zeroing(element => wholeFamilies.Contains(element.Symbol) || IsSelectedSingly(element));
    }

    /// <summary>A rewriter that sets the chosen elements of states to 0, also inside lets.</summary>
    private static Rewriter Zeroing(Func<Expr, bool> isChosen)
    {
        Expr ZeroPart(Expr part, Rewriter rewriter)
        {
            if (!part.DependsOn(Depends.State))
                return part;
            if (part.IsStateRef)
                return isChosen(part) ? Expr.Zero : part;

            var rewritten = rewriter.RewriteThroughLets(part);
            return CountsAsZero(rewritten) ? Expr.Zero : rewritten;
        }

        return new Rewriter(ZeroPart);
    }

    /// <summary>
    /// With I = 0, rates such as I^p and min(h * I, free beds) are 0 too, for values that make sense.
    /// </summary>
    private static bool CountsAsZero(Expr expression) =>
        expression.Op switch
        {
            Op.Ref => expression.Let is { Body.IsZero: true },
            Op.Pow => expression.Base.IsZero && expression.Exponent.Coefficient.Sign > 0,
            Op.Call => expression.Function == Functions.Min
                && Array.Exists(expression.Args, argument => argument.IsZero),
            _ => false,
        };
}
