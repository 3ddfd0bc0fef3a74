using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>Finds the species that provably never go negative, which can be compartments. SBML lets the others, so they become states.</summary>
internal sealed class Positivity
{
    private readonly SbmlModel model;
    private readonly HashSet<Symbol> proven;
    private readonly ConstantFolder start;
    private readonly Dictionary<Expr, int> signs = [];

    public Positivity(
        SbmlModel model,
        List<Reaction> reactions,
        List<(Quantity Target, Expr Value)> assignments,
        ConstantFolder start
    )
    {
        (this.model, this.start) = (model, start);
        var candidates = model
            .Quantities.Where(each => each.Reacts || (each.IsAssignedByEvent && each is { Rule: null, RateRule: null }))
            .ToList();
        proven = [.. candidates.Select(model.SymbolOf).Where(symbol => start.Evaluate(symbol.Value) >= 0)];
        var inlining = Rewriter.CreateLetInliner();
        var duties = reactions
            .SelectMany(reaction =>
                reaction
                    .Reactants.Concat(reaction.Products)
                    .Select(each => each.Species)
                    .Distinct()
                    .Select(species =>
                        (
                            Target: species,
                            Value: (reaction.ChangeOf(species) * inlining.Rewrite(reaction.Rate)).Substitute(
                                model.SymbolOf(species).Value,
                                0
                            )
                        )
                    )
            )
            .Concat(assignments.Select(each => (each.Target, Value: inlining.Rewrite(each.Value))))
            .ToList();
        for (int before = -1; before != proven.Count; signs.Clear())
        {
            before = proven.Count;
            proven.ExceptWith([
                .. duties.Where(duty => Sign(duty.Value) is not (0 or 1)).Select(duty => model.SymbolOf(duty.Target)),
            ]);
        }
    }

    public bool Holds(Quantity species) => proven.Contains(model.SymbolOf(species));

    /// <summary>1 if it is never negative, -1 if never positive, 0 if it is 0, and 2 if that is not known.</summary>
    private int Sign(Expr e)
    {
        if (!signs.TryGetValue(e, out int sign))
            signs[e] = sign = model.IsFixed(e)
                ? start.Evaluate(e) is var value && double.IsNaN(value)
                    ? 2
                    : Math.Sign(value)
                : Derive(e);
        return sign;
    }

    private int Derive(Expr e)
    {
        static int Common(IEnumerable<int> all) =>
            all.Where(sign => sign != 0).Distinct().ToList() switch
            {
                [] => 0,
                [var only] => only,
                _ => 2,
            };
        return e.Op switch
        {
            Op.Ref => e.Symbol == Symbol.Time || proven.Contains(e.Symbol) ? 1 : 2,
            Op.Add => e
                is { Args: [{ Op: Op.Ref } whole, { Op: Op.Mul, Args: [{ Op: Op.Call } taken] } less], Number.Sign: 0 }
            && less == -taken
            && taken.Function == Functions.Min
            && taken.Args.Contains(whole)
                ? 1
                : Common(e.Terms.Select(Sign)),
            Op.Mul => e
                .Args.Select(Sign)
                .Aggregate(e.Number.Sign, (a, b) => a == 0 || b == 0 ? 0
                    : a == 2 || b == 2 ? 2
                    : a * b),
            Op.Pow => Sign(e.Base) == 0 && Sign(e.Exponent) == 1 ? 0
            : Sign(e.Base) is 0 or 1 || (e.Exponent.IsNumber && e.Exponent.Number.AsInt % 2 == 0) ? 1
            : 2,
            Op.If => Common(e.Args.Skip(1).Select(Sign)),
            Op.Call when e.Function == Functions.Exp || e.Function == Functions.Abs || e.Function == Functions.Sqrt =>
                1,
            Op.Call when e.Function == Functions.Max && e.Args.Any(arg => Sign(arg) is 0 or 1) => 1,
            Op.Call when e.Function == Functions.Min && e.Args.All(arg => Sign(arg) is 0 or 1) => e.Args.Min(Sign),
            _ => 2,
        };
    }
}
