using EpiLang.Compiler.Backend.Compiling;
using EpiLang.Compiler.Backend.Lowering;
using EpiLang.Compiler.Symbolic.Expressions;
using EpiLang.Runtime.Contract;

namespace EpiLang.Compiler.Tasks.Analysis;

/// <summary>The terms of every state's equation, compiled one by one so that gains can be told from losses.</summary>
/// <param name="Values">Computes each term.</param>
/// <param name="States">For each term, the state whose equation holds it.</param>
internal sealed record BalanceTerms(Lazy<Routine> Values, int[] States)
{
    // Multiplying a rate out reveals the gain and the loss within it, but gives a larger model too many terms.
    private const int MaxStatesForExpansion = 16;

    // A term with more nodes than this is computed as a let, and a shorter one in place.
    private const int MaxInlineTermSize = 8;

    public static BalanceTerms Of(UnrolledSystem system, Compilation compilation)
    {
        bool expandsRates = system.States.Length <= MaxStatesForExpansion;
        var source = new RoutineSource();
        var states = new List<int>();
        foreach (var (rate, changes) in system.Terms)
        {
            List<Expr> parts = expandsRates ? TermExpansion.Of(rate) : [rate];
            foreach (var change in changes)
            {
                foreach (var part in parts)
                {
                    var term = change.Count * part;
                    source.AddResult(term.TreeSize > MaxInlineTermSize ? Symbol.NewLet("term", term) : term);
                    states.Add(change.State);
                }
            }
        }
        return new BalanceTerms(compilation.Routines.CompileLazily(() => source), [.. states]);
    }
}
