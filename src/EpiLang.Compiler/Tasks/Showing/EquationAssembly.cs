using EpiLang.Compiler.Frontend.Model;
using EpiLang.Compiler.Symbolic.Expressions;
using static EpiLang.Compiler.Symbolic.Expressions.Expr;

namespace EpiLang.Compiler.Tasks.Showing;

/// <summary>Gathers the flows and equations into one rate of change for each family of states.</summary>
internal static class EquationAssembly
{
    public static Dictionary<Symbol, Definition> Of(CheckedModel model)
    {
        var changes = model
            .Contributions.SelectMany(each => each.Changes.Select(term => (Contribution: each, Term: term)))
            .ToLookup(change => change.Term.Element.Symbol);
        var bound = Subexpressions(model.Contributions.Select(each => each.Value), throughLets: false)
            .Where(part => part.Op == Op.Sum)
            .Select(part => part.Symbol.Name)
            .ToHashSet();
        return model.States.ToDictionary(
            state => state,
            state =>
            {
                var indices = Indices(state, [.. changes[state]], bound);
                return new Definition(
                    indices,
                    ReadableForm.Of(
                        Add(
                            changes[state]
                                .Select(change =>
                                    change.Term.Count * Reaching(indices, change.Contribution, change.Term.Element)
                                )
                        )
                    )
                );
            }
        );
    }

    // The user's own names for the indices, unless a sum would then capture one.
    private static Symbol[] Indices(
        Symbol state,
        (Contribution Contribution, Term Term)[] changes,
        HashSet<string> bound
    )
    {
        var taken = bound
            .Concat(
                changes
                    .SelectMany(change => change.Contribution.Indices.Except(change.Term.Element.FreeIndices))
                    .Select(index => index.Name)
            )
            .ToHashSet();
        return
        [
            .. state.Dimensions.Select(
                (dimension, axis) =>
                    Symbol.Index(
                        changes
                            .SelectMany(change => change.Term.Element.Args[axis].FreeIndices)
                            .Select(index => index.Name)
                            .Concat(
                                Enumerable.Range(0, int.MaxValue).Select(n => n < 5 ? $"{(char)('i' + n)}" : $"i{n}")
                            )
                            .First(taken.Add),
                        dimension
                    )
            ),
        ];
    }

    /// <summary>What a family of flows brings to the element at these indices: each of its own indices is solved for, or summed over.</summary>
    private static Expr Reaching(Symbol[] at, Contribution flow, Expr element)
    {
        var (solved, conditions) = (new Dictionary<Expr, Expr>(), new List<Expr>());
        for (int axis = 0; axis < at.Length; axis++)
        {
            var index = element.Args[axis];
            if (
                index.FreeIndices is [var own]
                && own.Range == at[axis].Range
                && index - own.Value is { IsNumber: true } shift
                && solved.TryAdd(own.Value, at[axis].Value - shift)
            )
                conditions.Add(
                    shift.Number.Sign > 0 ? Compare(Op.GreaterEqual, at[axis].Value, own.Range.First + shift)
                    : shift.IsZero ? True
                    : Compare(Op.LessEqual, at[axis].Value, own.Range.Last + shift)
                );
            else
                conditions.Add(Compare(Op.Equal, at[axis].Value, index));
        }
        var guard = flow.Guard.Substitute(solved);
        var box = new IndexBox(And(conditions).Substitute(solved));
        bool isImplied =
            new IndexBox(And([.. conditions, flow.Guard]).Substitute(solved)) is var both
            && both.RemainingGuard == box.RemainingGuard
            && at.All(index => both[index] == box[index])
            && guard.FreeIndices.All(at.Contains);
        return Sum(
            [.. flow.Indices.Where(index => !solved.ContainsKey(index.Value))],
            If(And([.. conditions, isImplied ? True : flow.Guard]), flow.Value, Zero).Substitute(solved)
        );
    }
}
