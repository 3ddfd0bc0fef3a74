using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>The quantities that an export holds. SBML cannot express an incidence over a window of time.</summary>
/// <param name="States">The declared states, and the running totals of flows that formulas read.</param>
/// <param name="Lets">The declared lets that read no incidence.</param>
/// <param name="Derivatives">The lets such as x', by which formulas read the right-hand side of an equation.</param>
/// <param name="FixedParameters">
/// The parameters that decide the strata. They are written as numbers, since the strata could not follow them.
/// </param>
internal sealed record ExportedSymbols(
    List<Symbol> States,
    List<Symbol> Lets,
    List<Symbol> Derivatives,
    List<Symbol> FixedParameters
)
{
    public static ExportedSymbols Choose(CheckedModel model)
    {
        List<Symbol> lets = [.. model.Lets.Where(let => !let.Depends.HasFlag(Depends.Incidence))];
        var symbolsRead = Expr.SymbolsRead(FormulasWritten(model, lets));

        var totals = model.Flows.Select(flow => flow.Total).Intersect(symbolsRead);
        var derivatives = symbolsRead.FindAll(symbol => IsDerivative(symbol) && !lets.Contains(symbol));
        return new ExportedSymbols([.. model.States, .. totals], lets, derivatives, FindFixedParameters(model));
    }

    // Each initial value follows those that it uses, so one backward pass also finds all that a fixed one reads.
    private static List<Symbol> FindFixedParameters(CheckedModel model)
    {
        HashSet<Symbol> needed = [.. model.Parameters.Where(symbol => model.StrataParameters.Contains(symbol.Name))];
        foreach (var (symbol, value) in model.InitialValues.Reverse())
        {
            if (needed.Contains(symbol))
                needed.UnionWith(Expr.SymbolsRead(value.Body));
        }
        return [.. model.Parameters.Where(needed.Contains)];
    }

    private static List<Expr> FormulasWritten(CheckedModel model, List<Symbol> lets)
    {
        var triggerTerms = model.Events.SelectMany(modelEvent => modelEvent.Terms).OfType<Expr>();
        var actions = model.Events.SelectMany(modelEvent => modelEvent.Actions).Concat(model.DiseaseFree);
        return
        [
            .. lets.Select(let => let.At(let.NewIndices())),
            .. model.Contributions.Select(contribution => contribution.Value),
            .. model.InitialValues.Select(initial => initial.Value.Body),
            .. triggerTerms,
            .. actions.Select(RightSideOf),
        ];
    }

    private static Expr RightSideOf(ModelAction action) =>
        action is MoveAction move ? move.Amount : ((AssignAction)action).Value;

    private static bool IsDerivative(Symbol symbol) => symbol.Definition is not null && symbol.Name.EndsWith('\'');
}
