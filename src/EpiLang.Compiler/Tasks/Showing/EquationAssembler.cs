using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>
/// Gathers the flows and equations into one differential equation for each family of states, as a paper would write
/// it. Families keep their indices.
/// </summary>
internal static class EquationAssembler
{
    // An index that the model does not name takes one of these letters, and after them i5, i6 and so on.
    private const string IndexLetters = "ijklm";

    /// <summary>The equations, in the order of the states.</summary>
    public static List<Equation> Assemble(CheckedModel model)
    {
        var effectsByState = ListEffects(model).ToLookup(effect => effect.Change.Element.Symbol);
        var summedIndexNames = NamesOfSummedIndices(model);

        var equations = new List<Equation>();
        foreach (var state in model.States)
        {
            Effect[] effects = [.. effectsByState[state]];
            var indices = ChooseIndices(state, effects, summedIndexNames);
            var terms = effects.Select(effect => effect.Change.Count * RateAt(indices, effect));
            equations.Add(new Equation(state, indices, ReadableForm.Of(Expr.Add(terms)), Place: null));
        }
        return equations;
    }

    private static IEnumerable<Effect> ListEffects(CheckedModel model)
    {
        foreach (var contribution in model.Contributions)
        {
            foreach (var change in contribution.Changes)
                yield return new Effect(contribution, change);
        }
    }

    private static List<string> NamesOfSummedIndices(CheckedModel model)
    {
        var rates = model.Contributions.Select(contribution => contribution.Value);
        var sums = Expr.Subexpressions(rates, throughLets: false).FindAll(part => part.Op == Op.Sum);
        return sums.ConvertAll(sum => sum.Symbol.Name);
    }

    /// <summary>Makes an equation's indices. They keep the model's names, unless a sum would capture one.</summary>
    private static Symbol[] ChooseIndices(Symbol state, Effect[] effects, List<string> summedIndexNames)
    {
        var takenNames = summedIndexNames.ToHashSet();
        foreach (var (source, change) in effects)
        {
            // The equation will sum over each index of a flow that does not occur in the changed element.
            var summedIndices = source.Indices.Except(change.Element.FreeIndices);
            takenNames.UnionWith(summedIndices.Select(index => index.Name));
        }

        var indices = new Symbol[state.Dimensions.Count];
        for (int axis = 0; axis < indices.Length; axis++)
        {
            string name = CandidateNames(effects, axis).First(candidate => !takenNames.Contains(candidate));
            takenNames.Add(name);
            indices[axis] = Symbol.Index(name, state.Dimensions[axis]);
        }
        return indices;
    }

    /// <summary>The names that the model uses along this axis, and then generated ones without end.</summary>
    private static IEnumerable<string> CandidateNames(Effect[] effects, int axis)
    {
        foreach (var effect in effects)
        {
            foreach (var index in effect.Change.Element.Args[axis].FreeIndices)
                yield return index.Name;
        }

        for (int n = 0; ; n++)
            yield return n < IndexLetters.Length ? IndexLetters[n].ToString() : $"i{n}";
    }

    /// <summary>
    /// The rate at which a flow changes the element at the equation's indices. Each index of the flow is either solved
    /// for or summed over. For example, I[a] -> I[a + 1] adds to I[i] its rate at a = i - 1.
    /// </summary>
    private static Expr RateAt(Symbol[] indices, Effect effect)
    {
        var flow = effect.Source;
        var subscripts = effect.Change.Element.Args;

        var solutions = new Dictionary<Expr, Expr>();
        var conditions = new List<Expr>();
        for (int axis = 0; axis < indices.Length; axis++)
            conditions.Add(MatchSubscript(subscripts[axis], indices[axis], solutions));
        if (!IsGuardImplied(flow.Guard, conditions, solutions, indices))
            conditions.Add(flow.Guard);

        var rate = Expr.If(Expr.And(conditions), flow.Value, Expr.Zero).Substitute(solutions);
        var unsolvedIndices = Array.FindAll(flow.Indices, index => !solutions.ContainsKey(index.Value));
        return Expr.Sum(unsolvedIndices, rate);
    }

    /// <summary>
    /// Returns the condition under which a flow's subscript equals the equation's index. If the subscript is one of
    /// the flow's indices plus a constant, that index is solved for and added to the solutions.
    /// </summary>
    private static Expr MatchSubscript(Expr subscript, Symbol index, Dictionary<Expr, Expr> solutions)
    {
        if (subscript.FreeIndices is [var flowIndex] && flowIndex.Range == index.Range)
        {
            var shift = subscript - flowIndex.Value;
            if (shift.IsNumber && !solutions.ContainsKey(flowIndex.Value))
            {
                solutions.Add(flowIndex.Value, index.Value - shift);
                return StaysInRangeAfterSubtracting(index, shift);
            }
        }
        return Expr.Compare(Op.Equal, index.Value, subscript);
    }

    private static Expr StaysInRangeAfterSubtracting(Symbol index, Expr shift) =>
        shift.Number.Sign switch
        {
            > 0 => Expr.Compare(Op.GreaterEqual, index.Value, index.Range.First + shift),
            < 0 => Expr.Compare(Op.LessEqual, index.Value, index.Range.Last + shift),
            _ => Expr.True,
        };

    /// <summary>Whether the guard admits all that the conditions admit, and so need not be shown.</summary>
    private static bool IsGuardImplied(
        Expr guard,
        List<Expr> conditions,
        Dictionary<Expr, Expr> solutions,
        Symbol[] indices
    )
    {
        var withoutGuard = new IndexBox(Expr.And(conditions).Substitute(solutions));
        var withGuard = new IndexBox(Expr.And([.. conditions, guard]).Substitute(solutions));

        bool addsNoTest = withGuard.RemainingGuard == withoutGuard.RemainingGuard;
        bool narrowsNoRange = indices.All(index => withGuard[index] == withoutGuard[index]);
        bool readsNoSummedIndex = guard.Substitute(solutions).FreeIndices.All(indices.Contains);
        return addsNoTest && narrowsNoRange && readsNoSummedIndex;
    }

    /// <summary>One of the changes that a flow or an equation makes.</summary>
    private sealed record Effect(Contribution Source, Term Change);
}
