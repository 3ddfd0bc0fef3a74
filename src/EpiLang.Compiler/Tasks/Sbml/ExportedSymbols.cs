using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Compiler.Tasks.Studies;

namespace EpiLang.Compiler.Tasks.Sbml;

/// <summary>The states and lets that an export holds. SBML cannot express an incidence over a window of time.</summary>
/// <param name="States">The declared states, and the running totals of flows that the export needs.</param>
/// <param name="Lets">The declared lets that read no incidence.</param>
/// <param name="Derivatives">The lets such as x', by which formulas read the right-hand side of an equation.</param>
internal sealed record ExportedSymbols(List<Symbol> States, List<Symbol> Lets, List<Symbol> Derivatives)
{
    public static ExportedSymbols Choose(InitialState start)
    {
        var model = start.Model;
        List<Symbol> lets = [.. model.Lets.Where(let => !let.Depends.HasFlag(Depends.Incidence))];

        List<Expr> formulas =
        [
            .. lets.Select(let => let.At(let.NewIndices())),
            .. model.Contributions.Select(contribution => contribution.Value),
        ];
        var readByFormulas = Expr.SymbolsRead(formulas);
        var derivatives = readByFormulas.FindAll(symbol => IsDerivative(symbol) && !lets.Contains(symbol));

        HashSet<Symbol> needed = [.. model.States, .. readByFormulas, .. SymbolsReadByTriggers(model)];
        return new ExportedSymbols(ChooseStates(start, needed), lets, derivatives);
    }

    private static bool IsDerivative(Symbol symbol) => symbol.Definition is not null && symbol.Name.EndsWith('\'');

    private static List<Symbol> SymbolsReadByTriggers(CheckedModel model) =>
        Expr.SymbolsRead(model.Events.SelectMany(modelEvent => modelEvent.Terms).OfType<Expr>());

    /// <summary>All the simulated states, except the running totals that only serve an incidence.</summary>
    private static List<Symbol> ChooseStates(InitialState start, HashSet<Symbol> needed)
    {
        var compilation = start.Compilation;
        HashSet<Symbol> leftOut = [.. compilation.Lowered.Incidences.Select(incidence => incidence.Total)];
        leftOut.ExceptWith(needed);
        return [.. compilation.Memory.States.Symbols.Where(state => !leftOut.Contains(state))];
    }
}
