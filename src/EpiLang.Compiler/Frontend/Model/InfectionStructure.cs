using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Symbolic.Printing;

namespace EpiLang.Compiler.Frontend.Model;

/// <summary>What the flows alone say about a model's infection, family by family.</summary>
internal sealed class InfectionStructure
{
    /// <summary>The effective reproduction number, which the runtime supplies.</summary>
    public static readonly Symbol Rt = new("Rt", SymbolKind.EvaluationInput)
    {
        Description = "effective reproduction number",
    };

    private readonly CheckedModel model;
    private readonly Rewriter clearing;

    public InfectionStructure(CheckedModel model)
    {
        this.model = model;
        var whole = model
            .Infected.GroupBy(selection => selection.Symbol)
            .Where(family =>
                family.SelectMany(selection => selection.Positions()).Distinct().Count() == family.Key.Size
            )
            .Select(family => family.Key)
            .ToHashSet();
        clearing = Clearing(e =>
            whole.Contains(e.Symbol)
            || model.Infected.Any(selection => selection.Element == e && selection.Indices.Length == 0)
        );
    }

    /// <summary>The expression with nobody infected.</summary>
    public Expr WithoutInfection(Expr e) => clearing.Rewrite(e);

    public bool VanishesWithoutInfection(Expr e) => e.DependsOn(Depends.State) && WithoutInfection(e).IsZero;

    /// <summary>What the model lacks for a next-generation matrix, if anything.</summary>
    public string? WhyNoReproductionNumber() =>
        model.Infected.Count == 0
            ? SuggestInfected() is { Count: > 0 } suggested
                ? $"The model does not say which compartments carry the infection. Add the line: infected {string.Join(", ", suggested.Select(symbol => TextNotation.Quote(symbol.Name)))}"
                : "The model has no 'infected' line, and no flow that looks like an infection."
            : model.Equations.FirstOrDefault(equation =>
                model.Infected.Any(selection => selection.Symbol == equation.State)
            )
                is { } written
                ? $"'{written.State.Name}' follows an equation, which does not say which of its terms are new infections. Write it as flows."
                : null;

    /// <summary>A flow that raises the infected total and is not known to stop without infection.</summary>
    public Flow? FindSpontaneousInfection() =>
        model.Flows.FirstOrDefault(flow =>
            !WithoutInfection(flow.Value).IsZero
            && flow.Changes.Where(term => model.Infected.Any(selection => selection.Symbol == term.Element.Symbol))
                .Sum(term => term.Count.ToDouble()) > 0
        );

    /// <summary>The compartments that drive a flow out of another one, and those through which its targets reach them.</summary>
    public List<Symbol> SuggestInfected()
    {
        static IEnumerable<Symbol> Ends(Flow flow, int sign) =>
            flow.Changes.Where(term => term.Count.Sign == sign).Select(term => term.Element.Symbol);
        var infections = model
            .Flows.Select(flow => (Flow: flow, Drivers: Drivers(flow.Value).Except(Ends(flow, -1)).ToHashSet()))
            .Where(each =>
                each.Drivers.Count > 0
                && Ends(each.Flow, -1).Any()
                && Clearing(e => each.Drivers.Contains(e.Symbol)).Rewrite(each.Flow.Value).IsZero
            )
            .ToList();
        var susceptible = infections.SelectMany(each => Ends(each.Flow, -1)).ToHashSet();
        var links = model
            .Flows.Except(infections.Select(each => each.Flow))
            .SelectMany(flow =>
                (Ends(flow, -1).Any() ? Ends(flow, -1) : Drivers(flow.Value)).SelectMany(from =>
                    Ends(flow, 1).Select(to => (From: from, To: to))
                )
            )
            .Where(link => !susceptible.Contains(link.From) && !susceptible.Contains(link.To))
            .ToList();

        HashSet<Symbol> Reach(IEnumerable<Symbol> from, bool forwards)
        {
            var reached = from.ToHashSet();
            for (var queue = new Queue<Symbol>(reached); queue.TryDequeue(out var at); )
            {
                foreach (
                    var next in links
                        .Where(link => (forwards ? link.From : link.To) == at)
                        .Select(link => forwards ? link.To : link.From)
                        .Where(reached.Add)
                )
                    queue.Enqueue(next);
            }
            return reached;
        }
        var carriers = Reach(infections.SelectMany(each => Ends(each.Flow, 1)), forwards: true)
            .Intersect(Reach(infections.SelectMany(each => each.Drivers), forwards: false))
            .ToHashSet();
        return [.. model.States.Where(carriers.Contains)];
    }

    private static Rewriter Clearing(Func<Expr, bool> isCleared) =>
        new(
            (e, self) =>
            {
                if (!e.DependsOn(Depends.State))
                    return e;
                if (e.ReadsState)
                    return isCleared(e) ? Expr.Zero : e;
                var cleared = self.RewriteThroughLets(e);
                // A rate such as min(h*I, free beds) or I^p is 0 too, for the values that make sense.
                bool isZero =
                    cleared.Let?.Body.IsZero == true
                    || (cleared.Op == Op.Pow && cleared.Base.IsZero && cleared.Exponent.Coefficient.Sign > 0)
                    || (cleared.FunctionOrNull == Functions.Min && Array.Exists(cleared.Args, arg => arg.IsZero));
                return isZero ? Expr.Zero : cleared;
            }
        );

    private static HashSet<Symbol> Drivers(Expr rate)
    {
        var (found, seen) = (new HashSet<Symbol>(), new HashSet<Expr>());
        void Visit(Expr e)
        {
            if (!e.DependsOn(Depends.State) || e.IsCondition || e.Exponent.Coefficient.Sign < 0 || !seen.Add(e))
                return;
            if (e.ReadsState)
                found.Add(e.Symbol);
            foreach (var part in e.Let is { } let ? [let.Body] : e.Args)
                Visit(part);
        }
        Visit(rate);
        return found;
    }
}
